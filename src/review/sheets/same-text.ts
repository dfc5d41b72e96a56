// Whether a cell still holds the text that was written to it, after a spreadsheet has saved it.
import {distance} from 'fastest-levenshtein'

import {foldText} from '../../messages/text.js'

const NOT_ASCII = /[^ -~]/gu
/** All that bytes in another code page can turn into, as a sheet that is not UTF-8 is read as Windows-1252. */
const ONLY_WESTERN = /^[^\u0300-\u200f\u2123-\ufffc]*$/
const DATE_PART = String.raw`(?:\d{1,2}|\p{L}{3,10}\.?)`
/** As a spreadsheet saves one in any language, or its serial number. */
const DATE = new RegExp(
  String.raw`^(?:(?:${DATE_PART}[-/. ]+){1,2}(?:${DATE_PART}|\d{4})|\d{4}-\d\d-\d\d|\d{5})(?:[ T][\d:]+)?$`,
  'u',
)

export function isSameText(cell: string, text: string): boolean {
  return foldText(cell) === foldText(text)
}

/** A spreadsheet reads a hash of digits, or one such as 12e345678901, as a number, and saves it otherwise. */
export function isSameCell(cell: string, text: string): boolean {
  if (isSameText(cell, text)) return true
  const [saved, meant] = [Number(cell.replace(',', '.')), Number(text)]
  if (!Number.isFinite(saved) || !Number.isFinite(meant)) return false
  return saved === meant || (/\dE\+\d+$/.test(cell) && Math.abs(saved - meant) <= meant * 0.005)
}

/** Whether `cell` is just `text` with its accents lost, replaced by a mark, or read in the wrong encoding. */
export function isGarbled(cell: string, text: string): boolean {
  const misread = new TextDecoder('windows-1252').decode(Buffer.from(text))
  const forms = [
    misread,
    text.normalize('NFD').replace(/\p{M}/gu, ''),
    ...['?', '\ufffd'].map((mark) => text.replace(NOT_ASCII, mark)),
  ]
  return forms.some((form) => isSameText(cell, form))
}

/** Whether a spreadsheet could have made `cell` of `text`: it garbles accents, and sees dates, numbers and formulas. */
export function mayBeRewritten(cell: string, text: string): boolean {
  const asciiOf = (one: string): string => one.toLowerCase().replace(/[^a-z\d]/g, '')
  const atRisk = text.match(NOT_ASCII)?.length ?? 0
  return (
    (atRisk > 0 &&
      ONLY_WESTERN.test(cell) &&
      distance(asciiOf(cell), asciiOf(text)) <= atRisk &&
      (asciiOf(text) !== '' || asciiOf(cell) === '')) ||
    (/\d/.test(text) && /\D/.test(text) && /\d/.test(cell) && DATE.test(cell)) ||
    cell.startsWith('#') ||
    /^(true|false)$/i.test(text)
  )
}

/** 2 for the same text, 1 for what a spreadsheet could have made of it, and 0 for another. An empty cell says nothing. */
export function likeness(cell: string, text: string): number {
  return !cell || isSameCell(cell, text) ? 2 : Number(isGarbled(cell, text) || mayBeRewritten(cell, text))
}
