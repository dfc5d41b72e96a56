import {jsonLines, scratchFile} from '../../support/files.js'
import {colorsPack} from '../../support/packs.js'
import {runColors} from '../../support/run.js'
import {work} from '../../support/works.js'
import {copyOf, MARKUP} from '../fixture.js'

const SHAPES = Array.from({length: 30}, (_, at) => `Shape ${at + 10}`)
const slugOf = (label: string) => label.toLowerCase().replace(' ', '-')
const tagsOf = (labels: string[]) =>
  labels.map((label) => ({slug: slugOf(label), label, definition: `Books that are ${label.toLowerCase()}.`}))
const ruleFor = (type: string, label: string) => ({id: slugOf(label), type, tag: slugOf(label), match: {part: [label]}})

const pack = colorsPack({
  manifest: {outputTypes: ['colors', 'shapes']},
  files: {
    'vocabulary.json': {
      schema_version: '1.0',
      types: {colors: {tags: tagsOf(['Red', 'Green', 'Blue', 'Grey'])}, shapes: {tags: tagsOf(SHAPES)}},
    },
    'rules.json': {
      schema_version: '1.0',
      signals: {music: {description: 'music', match: {part: ['music']}}},
      rules: [
        ruleFor('colors', 'Red'),
        ruleFor('colors', 'Green'),
        {...ruleFor('colors', 'Blue'), unless: ['music']},
        ...SHAPES.map((label) => ruleFor('shapes', label)),
      ],
    },
  },
})

const MANY_SUBJECTS = Array.from({length: 90}, (_, at) => `Subject ${at}`)
const WORKS = [
  work(1, ['Red', 'Green', 'Blue', 'Music', MARKUP], {title: MARKUP, description: MARKUP}),
  work(2, ['Red', ...SHAPES]),
  work(3, ['Cats']),
  ...Array.from({length: 3000}, (_, at) =>
    work(at + 10, at % 3 ? ['Red', 'Red--Fiction', 'Red--History', ...MANY_SUBJECTS] : ['Green', MARKUP]),
  ),
]

let original: Promise<string>

/** A new copy of a run with some 3,000 tags of colors. The 30 shapes are all on work 2. */
export async function paintRun() {
  original ??= runColors(['--file', scratchFile(jsonLines(WORKS), 'works.jsonl')], {pack}).then((result) => {
    if (result.status !== 0) throw new Error(result.stderr)
    home = result.home
    return result.out
  })
  return copyOf(await original)
}

let home: string

/** Has the pack installed, for its vocabulary, and a data folder of its own. */
export function withPack() {
  return {home: copyOf(home)}
}

export function mostRead(...numbers: number[]) {
  return ['--readers', scratchFile(numbers.map((number) => `OL${number}W\n`).join(''), 'best.txt')]
}
