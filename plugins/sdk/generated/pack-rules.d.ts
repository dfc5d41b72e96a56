// Generated from schemas/pack-rules.schema.json by `npm run generate`. Edit the schema, not this file.

/**
 * The name of a context or a signal, or a test.
 *
 * This interface was referenced by `RulesFile`'s JSON-Schema
 * via the `definition` "Condition".
 */
export type Condition = string | Test

/**
 * Declarative rules. Lists, signals and contexts are shared by all of a pack's files.
 */
export interface RulesFile {
  $schema?: string
  /**
   * The version of this format. A reader takes any 1.x.
   */
  schema_version: string
  description?: string
  /**
   * The type of this file's rules. A pack with one output type may leave it out.
   */
  type?: string
  /**
   * Named spellings, used in a phrase as {@name}.
   */
  lists?: {
    /**
     * @minItems 1
     */
    [k: string]: string[]
  }
  /**
   * Named kinds of subject, which conditions count.
   */
  signals?: {
    [k: string]: Signal
  }
  /**
   * Named conditions on the whole work.
   */
  contexts?: {
    [k: string]: Context
  }
  rules: Rule[]
}
/**
 * This interface was referenced by `RulesFile`'s JSON-Schema
 * via the `definition` "Signal".
 */
export interface Signal {
  /**
   * A noun phrase, such as "a criticism heading". Reasons quote it.
   */
  description?: string
  field?: string
  match: Matcher
}
/**
 * A subject matches when any listed phrase does, and `with` does, and `except` does not.
 *
 * This interface was referenced by `RulesFile`'s JSON-Schema
 * via the `definition` "Matcher".
 */
export interface Matcher {
  /**
   * The whole subject.
   *
   * @minItems 1
   */
  subject?: string[]
  /**
   * Its first part or parts.
   *
   * @minItems 1
   */
  heading?: string[]
  /**
   * A part or parts after the first.
   *
   * @minItems 1
   */
  subdivision?: string[]
  /**
   * A part or parts anywhere.
   *
   * @minItems 1
   */
  part?: string[]
  /**
   * Whole words anywhere.
   *
   * @minItems 1
   */
  words?: string[]
  /**
   * Regular expressions, tried on the subject's plain text.
   *
   * @minItems 1
   */
  pattern?: string[]
  /**
   * Subjects that have one of these signals.
   *
   * @minItems 1
   */
  signal?: string[]
  /**
   * Tags that the work already has, as TYPE:SLUG. The field must be that type.
   *
   * @minItems 1
   */
  tag?: string[]
  with?: Matcher
  except?: Matcher
}
/**
 * This interface was referenced by `RulesFile`'s JSON-Schema
 * via the `definition` "Context".
 */
export interface Context {
  /**
   * A clause, such as "the work is fiction". Reasons quote it.
   */
  description: string
  when: Condition
}
/**
 * One tag and one way of matching it, with all its spellings.
 *
 * This interface was referenced by `RulesFile`'s JSON-Schema
 * via the `definition` "Rule".
 */
export interface Rule {
  /**
   * Stable: verdicts and journals refer to it.
   */
  id: string
  type?: string
  /**
   * The slug that it gives, or the value in an open type.
   */
  tag?: string
  /**
   * What a reviewer should know.
   */
  description?: string
  /**
   * A few words, repeated in each piece of evidence.
   */
  reason?: string
  /**
   * The field that it matches. The default is subjects. reading_levels, classification_codes and dropped_subjects stand for the subjects that go to those diagnostics.
   */
  field?: string
  match?: Matcher
  /**
   * Each of these must hold, or the rule does not match at all. Unlike `needs`, it leaves no withheld match.
   *
   * @minItems 1
   */
  when?: Condition[]
  /**
   * Each of these must hold, or the match is withheld.
   *
   * @minItems 1
   */
  needs?: Condition[]
  /**
   * If one of these holds, the match is withheld.
   *
   * @minItems 1
   */
  unless?: Condition[]
  /**
   * Cite only the first subject that matches. For a rule that most subjects of a work would meet.
   */
  once?: boolean
  /**
   * The pack's code carries this rule out, so it has no match.
   */
  coded?: boolean
}
/**
 * Every key that is given must hold.
 *
 * This interface was referenced by `RulesFile`'s JSON-Schema
 * via the `definition` "Test".
 */
export interface Test {
  /**
   * @minItems 1
   */
  all?: Condition[]
  /**
   * @minItems 1
   */
  any?: Condition[]
  not?: Condition
  /**
   * The matched subject itself has this signal.
   */
  here?: string
  /**
   * Another subject has this signal.
   */
  elsewhere?: string
  /**
   * A signal, `subjects`, `support`, `tag:SLUG` or `rule:ID`. A list counts the subjects that meet any of them.
   */
  count?: string | string[]
  at_least?: number
  at_most?: number
  /**
   * Of the work's subjects.
   */
  min_share?: number
  max_share?: number
  /**
   * The count is greater than this count, multiplied by `times`.
   */
  exceeds?: string | string[]
  times?: number
}
