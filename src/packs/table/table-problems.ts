import type {LineProblem, PackProblem} from '../files/pack-files.js'

/** In the order of their lines. */
export function inFile(file: string, problems: readonly LineProblem[]): PackProblem[] {
  return problems
    .toSorted((a, b) => a.line - b.line)
    .map(({line, cause, cure}) => ({file, place: '', line, cause, cure}))
}

export function notUtf8(file: string, isGuessed: boolean): PackProblem[] {
  const cause = 'it is not UTF-8, so it was read as Windows-1252'
  const cure = 'If its accents are wrong, save it as UTF-8: in Excel, that is "CSV UTF-8".'
  return isGuessed ? [{file, place: '', cause, cure}] : []
}
