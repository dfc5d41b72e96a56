import type {Rule, RulesFile} from '@tags-bot/sdk'

/** The rule files of the pack that defines a type. A pack that extends the type names its contexts as PACK/NAME. */
export interface Lender {
  pack: string
  /** Its only type, if it has just one. */
  type: string | undefined
  files: RulesFile[]
}

/** A rule file as the host keeps it. One that the host adds may carry a lender, so that a pack stays plain data. */
export interface PackRulesFile extends RulesFile {
  lender?: Lender
}

export type TypedRule = Rule & {type: string}

/** A file's rules, each with its own type, the file's, or the pack's only one. Empty where none is known. */
export function typedRules(file: RulesFile, defaultType: string | undefined): TypedRule[] {
  return file.rules.map((rule) => ({...rule, type: rule.type ?? file.type ?? defaultType ?? ''}))
}

export function onlyType(outputTypes: readonly string[]): string | undefined {
  return outputTypes.length === 1 ? outputTypes[0] : undefined
}

/** How a rule is named outside its pack. */
export function qualifiedRuleId(pack: string, rule: string): string {
  return `${pack}/${rule}`
}
