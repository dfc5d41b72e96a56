const ORDINAL_WORDS =
  'first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth twenty-first'.split(
    ' ',
  )
const NUMERALS = 'i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx xxi'.split(' ')
const CENTURY = String.raw`(?:century|cent\.?|si[eè]cle|siglo|s[eé]culo|s[eé]c\.?|secolo|jahrhundert|jh\.?|eeuw)`
const NUMBER = String.raw`(\d{1,2}|${[...ORDINAL_WORDS, ...NUMERALS].join('|')})(?:st|nd|rd|th|d|e|[eè]me|de|ste|[.º°o])?`
const ONE_CENTURY = new RegExp(String.raw`^(?:the )?(?:${NUMBER}[ -]?${CENTURY}|(?:${CENTURY}|s\.) ?${NUMBER})$`)

function ordinal(number: number): string {
  const isTeen = number > 10 && number < 20
  return `${number}${(isTeen ? undefined : ['th', 'st', 'nd', 'rd'][number % 10]) ?? 'th'}`
}

/** `Siglo XX`, `20e siècle` and `Twentieth century` all become `20th Century`. */
export function nameCentury(text: string): string | undefined {
  const [, before, after] = ONE_CENTURY.exec(text.toLowerCase()) ?? []
  const written = before ?? after
  if (!written) return undefined
  const number = Number(written) || Math.max(ORDINAL_WORDS.indexOf(written), NUMERALS.indexOf(written)) + 1
  return number > 0 ? `${ordinal(number)} Century` : undefined
}
