import type {Citation, Outline} from '../../proposals/read/outline.js'

/** The outline as it would be had the run proposed only these types: what only others matched is unmapped. */
export function withOnlyTypes(outline: Outline, types: readonly string[] | undefined): Outline {
  if (!types) return outline
  const isChosen = ({attribution}: Citation): boolean => types.includes(attribution.tag.type.name)
  const [matched, withheld] = [outline.matched.filter(isChosen), outline.withheld.filter(isChosen)]
  const [, ...others] = outline.diagnostics
  const accounted = new Set(others.flat())
  for (const {subject, attribution} of [...matched, ...withheld]) {
    if (attribution.field === 'subjects') accounted.add(subject)
  }
  const unmapped = [...new Set(outline.fields[0]!.entries)].filter((subject) => !accounted.has(subject))
  const tags = outline.tags.filter(({type}) => types.includes(type.name))
  return {...outline, tags, matched, withheld, diagnostics: [unmapped, ...others]}
}
