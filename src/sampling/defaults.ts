// Apart from the rest, as oclif loads whatever the commands' flags import at every start.

export const DEFAULT_MIN_PRECISION = 0.95
/** The fewest samples that, all right, put a rule's precision above 95% with 95% confidence. */
export const DEFAULT_SAMPLE_SIZE = 59
export const DEFAULT_MOST_READ = 200
export const DEFAULT_SEED = 1
export const DEFAULT_SHEET_ROWS = 100
