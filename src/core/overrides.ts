import type {Override} from '../schemas/generated/run.js'

/** Anything but visible ASCII with single spaces between. */
const MAY_HIDE_SOMETHING = /[^ -~]|^ | $| {2}/
const SPACING = /[\s\p{Cc}\u202a-\u202e\u2066-\u2069]+/gu

/** A value as a table can hold it: without the differences in spacing and Unicode form that nobody can see in a cell. */
export function visibleForm(value: string): string {
  return MAY_HIDE_SOMETHING.test(value) ? value.normalize('NFC').replace(SPACING, ' ').trim() : value
}

/** Gives what the operator puts in a value's place, or nothing for a value that stays. */
export type Overrider = (type: string, value: string) => string | undefined

/** Nothing, where no value is replaced. The overrides must hold no chains. */
export function overrider(overrides: readonly Override[] = []): Overrider | undefined {
  const types = new Map<string, Map<string, string>>()
  for (const {type, value, replacement} of overrides) {
    if (replacement) types.set(type, (types.get(type) ?? new Map<string, string>()).set(value, replacement))
  }
  if (types.size === 0) return undefined
  return (type, value) => {
    const replacement = types.get(type)?.get(visibleForm(value))
    return replacement === value ? undefined : replacement
  }
}
