import type {Tag} from '@tags-bot/sdk'

import {tidy} from '../../kit/subject/spelling.js'
import {tagId, type TagType, type Vocabulary} from '../../kit/vocabulary.js'
import type {LineProblem} from '../files/pack-files.js'
import {nearSlug, SLUG, slugOf, wordsOf} from './slugs.js'

/** A tag of the vocabulary, or the text of one that it lacks. */
export type TagValue = Tag | string

export type CellProblem = Omit<LineProblem, 'line'> & {
  /** The cell only says that there is no tag, so leaving its row out is what its keeper meant. */
  isPlaceholder?: boolean
}

/** What people write where there is no tag. As words with hyphens between. */
const PLACEHOLDERS = new Set(
  `n-a na n-d nd nan null nil none no non not nothing empty blank void unknown undefined unsure uncertain unclear
  unmapped unassigned unclassified uncategorized other others misc miscellaneous tbd tba tbc todo to-do fixme skip
  skipped ignore ignored omit drop delete remove check review pending later maybe same ditto idem x xx xxx yes ok true
  false no-tag no-match no-idea not-applicable not-available not-sure not-mapped dont-know do-not-map to-check
  to-review to-be-decided to-be-determined aucun aucune neant rien sans sans-objet s-o inconnu autre autres divers
  a-voir a-verifier a-faire oui vrai faux ninguno ninguna nada no-aplica desconocido otro otros pendiente nenhum nenhuma
  outro outros kein keine keins nichts k-a unbekannt sonstige sonstiges entfallt offen nein wahr falsch geen nvt n-v-t
  onbekend nessuno altro brak нет なし 无`.split(/\s+/),
)
const PLACEHOLDER_STARTS = new Set([...PLACEHOLDERS].map((words) => words.split('-')[0]))
const FIRST_WORD = /^[a-z]{2,}(?=[ ,]|$)/
const SPREADSHEET_ERROR = /^(#[\p{L}/0¡¿]+[!?]?|Err:\d+)$/u
const NUMBER = /^[-+]?\d[\d\s.,/:%-]*(e[-+]?\d+)?$/i
const KEY = /^(?:https?:\/\/[^/]+)?(?:\/?tags\/)?(OL\d+T)(?:[/.].*)?$/i
const QUALIFIED = /^(\p{L}[\p{L}_ -]*?)\s*:\s*(.+)$/u
const ADDRESS = /^(\/|\w+:\/\/|www\.|=|OL\d+[A-Z]$)/
/** Lost letters, HTML, and UTF-8 that was read as Windows-1252. */
const GARBLED = /[?\uFFFD\p{Cc}]|[ÃÂ][\u00A0-\u00BF]|â€|<\/?\w+>|&(nbsp|amp|#\d)/u
const SURE_BREAK = /\s*[;|\n]\s*/
const LIKELY_BREAK = /\s*[,/]\s*|\s+(?:[&+]|and|or)\s+/
const MOST_WORDS = 8
export const CONFIRM = 'If it is meant as a new tag, write yes in a column "new".'

const identityOf = (name: string): string => wordsOf(name).join('-')

/** A quick test that most names pass. `wordsOf` would take seconds over a long list's values. */
function isSurelyName(name: string): boolean {
  const [first] = FIRST_WORD.exec(name.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase()) ?? []
  return first !== undefined && !PLACEHOLDER_STARTS.has(first)
}

function isPlaceholder(name: string, isConfirmed: boolean): boolean {
  if (isSurelyName(name)) return false
  const identity = identityOf(name)
  return !identity || (!isConfirmed && (PLACEHOLDERS.has(identity) || SPREADSHEET_ERROR.test(name)))
}

/** Reads the cells of a table's tag column. */
export class TagCells {
  readonly type: TagType | undefined
  private readonly known = new Map<string, Tag>()
  private readonly answers = new Map<string, {values: TagValue[]} | CellProblem>()

  constructor(
    readonly typeName: string,
    private readonly vocabulary: Vocabulary,
  ) {
    this.type = vocabulary.type(typeName)
    for (const tag of this.type?.tags ?? [])
      for (const name of [tag.label, tag.slug]) this.known.set(identityOf(name), tag)
  }

  isKnown(cell: string): boolean {
    return this.find(cell) !== undefined
  }

  /** `isConfirmed` takes a new name as it is written. */
  read(cell: string, isConfirmed = false): {values: TagValue[]} | CellProblem {
    const key = `${isConfirmed} ${cell}`
    if (!this.answers.has(key)) this.answers.set(key, this.parse(cell, isConfirmed))
    return this.answers.get(key)!
  }

  /** As `read`, for a cell that is asked about only once. */
  parse(cell: string, isConfirmed = false): {values: TagValue[]} | CellProblem {
    // Most cells of a long list hold one value.
    const isOneValue = this.type?.open && !/[;|\n]/.test(cell)
    const answers = (isOneValue ? [cell] : this.namesIn(cell, isConfirmed)).map((name) =>
      this.readOne(name, isConfirmed),
    )
    return answers.find((answer) => typeof answer !== 'string' && 'cause' in answer) ?? {values: answers as TagValue[]}
  }

  /** A slug, or the value itself in an open type. */
  nameOf(value: TagValue): string {
    return typeof value !== 'string' ? value.slug : this.type?.open ? value : slugOf(value)
  }

  /** The tag of this name in another type. */
  elsewhere(name: string): string | undefined {
    const tag = this.vocabulary.types().flatMap((type) => this.vocabulary.find(type.name, name) ?? [])[0]
    return tag && tagId(tag)
  }

  private find(name: string): Tag | undefined {
    if (this.known.size === 0) return undefined
    const key = KEY.exec(name)?.[1]
    const tag = key
      ? this.vocabulary.findByKey(`/tags/${key.toUpperCase()}`)
      : (this.vocabulary.find(this.typeName, name) ?? this.known.get(identityOf(this.unqualified(name))))
    return tag?.type === this.typeName ? tag : undefined
  }

  private unqualified(name: string): string {
    const [, prefix = '', rest = name] = QUALIFIED.exec(name) ?? []
    if (!prefix) return name
    const isOwn = [this.typeName, this.typeName.replace(/s$/, '')].includes(wordsOf(prefix).join('_'))
    return isOwn ? rest : name
  }

  private namesIn(cell: string, isConfirmed: boolean): string[] {
    const names = this.vocabulary.find(this.typeName, cell) ? [cell] : cell.split(SURE_BREAK).filter(Boolean)
    return (names.length > 0 ? names : [cell]).flatMap((name) => {
      if (isConfirmed || this.type?.open || this.find(name) || PLACEHOLDERS.has(identityOf(name))) return name
      if (ADDRESS.test(name) && !name.includes(',')) return name
      const pieces = name.split(LIKELY_BREAK).filter(Boolean)
      const isList = /[,/]/.test(name) && pieces.every((piece) => SLUG.test(piece) && !NUMBER.test(piece))
      return pieces.length > 1 && (isList || pieces.every((piece) => this.find(piece))) ? pieces : name
    })
  }

  private readOne(written: string, isConfirmed: boolean): TagValue | CellProblem {
    const tag = this.find(written)
    if (tag?.deprecated) {
      const successors = tag.deprecated.successors.join(' or ') || 'no tag'
      return {cause: `${tagId(tag)} is deprecated, in favour of ${successors}`, cure: 'Change the tag, or take it out.'}
    }
    if (tag && !written.includes('?')) return tag

    const name = this.unqualified(written)
    if (isPlaceholder(name, isConfirmed)) {
      return {cause: `"${name}" is no tag`, cure: 'Name a tag, or leave the cell empty.', isPlaceholder: true}
    }
    return (isConfirmed && !KEY.test(name) ? undefined : this.slipIn(name)) ?? tidy(name)
  }

  /** Why a name that the vocabulary lacks is more likely a slip than a new tag. */
  private slipIn(name: string): CellProblem | undefined {
    const {typeName, type, vocabulary} = this
    const seeList = `See: tags-bot tags list --type ${typeName}`
    if (KEY.test(name)) return {cause: `no tag of ${typeName} has the key ${name}`, cure: seeList}
    const prefix = QUALIFIED.exec(name)?.[1]
    if (prefix && (vocabulary.type(wordsOf(prefix).join('_')) ?? /^[a-z_]+:\S/.test(name))) {
      return {cause: `"${name}" is not a tag of ${typeName}`, cure: 'Keep a table for each type.'}
    }
    if (GARBLED.test(name)) {
      const cure = `If letters were lost, write it again and save as "CSV UTF-8". ${CONFIRM}`
      return {cause: `"${name}" is in doubt, or garbled`, cure}
    }
    if (ADDRESS.test(name)) return {cause: `"${name}" is an address or a formula, not a tag`, cure: CONFIRM}
    if (type?.open) return undefined

    const slug = nearSlug(name, type?.tags ?? [])
    if (slug) return {cause: `${typeName} has no tag "${name}"`, cure: `Did you mean "${slug}"? ${CONFIRM}`}
    if (
      [LIKELY_BREAK, /\s+/].some((gap) => name.split(gap).every((piece) => this.find(piece))) ||
      this.listsKnown(name)
    ) {
      return {cause: `"${name}" looks like several tags`, cure: `Put ; between them. ${CONFIRM}`}
    }
    if (NUMBER.test(name) && type?.tags.some(({slug: known}) => !NUMBER.test(known))) {
      return {cause: `"${name}" is a number, not a tag`, cure: CONFIRM}
    }
    return wordsOf(name).length > MOST_WORDS || name.includes('--')
      ? {cause: `"${name}" reads as a remark or a subject, not a tag`, cure: CONFIRM}
      : undefined
  }

  private listsKnown(name: string): boolean {
    return name.split(LIKELY_BREAK).some((piece) => this.find(piece))
  }
}

/** A sum or a count among names. `cells` are the whole column, in which numbers may be the rule, as for years. */
export function strayNumbers(cells: readonly string[]): (subject: string, cell: string) => boolean {
  const areRare = cells.filter((cell) => NUMBER.test(cell)).length * 2 < cells.length
  const isTotal = (subject: string): boolean =>
    /^((sub|grand) ?)?(totals?|totale|sum|summe|somme|gesamt|count)\b/i.test(subject)
  return (subject, cell) => NUMBER.test(cell) && (isTotal(subject) || (areRare && !/^\d{4}\b/.test(cell)))
}
