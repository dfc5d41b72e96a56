/**
 * The same text, as the one copy that V8 keeps of a property's name. Two such copies are compared by their addresses,
 * which matters for names that are compared for every match.
 */
export function interned(text: string): string {
  const holder = Object.create(null) as Record<string, true>
  holder[text] = true
  return Object.keys(holder)[0]!
}
