/** A year, a month, a day, an hour and a minute, so that every part of a date changes. */
const SHIFT_MS = ((398 * 24 + 1) * 60 + 1) * 60_000

/**
 * Replaces this thread's `Date`, as a test is too short to show that a pack reads the calendar.
 * The function that it returns sets the clock ahead for odd rounds, and right for even ones.
 */
export function takeOverClock(): (round: number) => void {
  const RealDate = Date
  let shift = 0
  const now = (): number => RealDate.now() + shift
  globalThis.Date = new Proxy(RealDate, {
    construct: (target, args, subclass) =>
      Reflect.construct(target, args.length > 0 ? args : [now()], subclass) as Date,
    apply: () => new RealDate(now()).toString(),
    get: (target, key) => (key === 'now' ? now : (Reflect.get(target, key) as unknown)),
  })
  return (round) => {
    shift = (round % 2) * SHIFT_MS
  }
}
