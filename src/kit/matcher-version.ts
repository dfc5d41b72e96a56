/**
 * Rises whenever the same rules could give another result for some work: after a change to how works are read, or to
 * how subjects are parsed, matched or cleaned. test/kit/matcher-version.test.ts fails until it does.
 */
export const MATCHER_VERSION = 3
