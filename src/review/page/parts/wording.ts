export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1)
}

export function sentence(phrase: string): string {
  return capitalized(phrase).replace(/[^.!?]$/, '$&.')
}

export function withoutPack(ruleId: string): string {
  return ruleId.slice(ruleId.indexOf('/') + 1)
}
