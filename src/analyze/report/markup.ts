import {printable} from '../../cli/text.js'

/** HTML that `markup` made. Nothing else reaches a page unescaped. */
export class Markup {
  constructor(readonly source: string) {}
}

type Part = Markup | string | number | false | undefined | readonly Part[]

function sourceOf(part: Part): string {
  if (part instanceof Markup) return part.source
  if (typeof part === 'object') return part.map(sourceOf).join('')
  if (part === false || part === undefined) return ''
  return printable(String(part)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
}

/** A template whose values stay text. Not named `html`, as prettier would add white space to every row of a table. */
export function markup(pieces: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(pieces.map((piece, at) => piece + sourceOf(parts[at])).join(''))
}
