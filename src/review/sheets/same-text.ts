import {foldText} from '../../messages/text.js'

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

const asciiOf = (text: string): string => text.toLowerCase().replace(/[^a-z\d]/g, '')

/** Whether saving `text` in another code page could give `cell`. */
export function isGarbled(cell: string, text: string): boolean {
  return (
    /[^ -~]/.test(text) &&
    [text.normalize('NFC'), text.normalize('NFD')].some((form) => asciiOf(form) === asciiOf(cell))
  )
}

/** Whether a spreadsheet could have made `cell` of `text`: it garbles accents, and sees dates, numbers and formulas. */
export function mayBeRewritten(cell: string, text: string): boolean {
  return (
    /[^ -~]/.test(text) || (/\d/.test(text) && /\d/.test(cell)) || cell.startsWith('#') || /^(true|false)$/i.test(text)
  )
}
