import {expect, test} from '@jest/globals'

import {tagsBot} from '../support/cli.js'
import {jsonLines, scratchFile, writeFiles} from '../support/files.js'
import {colorsPack, homeWithPacks} from '../support/packs.js'
import {colorWorks, runColors} from '../support/run.js'

const rules = (...list) => ({'rules.json': {schema_version: '1.0', rules: list}})

test('explain says what became of each subject, and keeps control characters from the terminal', async () => {
  const files = rules(
    {id: 'red', tag: 'red', match: {part: ['red']}},
    {id: 'blue', tag: 'blue', match: {part: ['blue']}, unless: ['tag:red']},
  )
  const home = homeWithPacks({colors: colorsPack({files})})
  const {stdout} = await tagsBot(
    ['explain', '--type', 'colors', 'Red--History', 'Blue', 'In library', 'Dogs\u001B[2J'],
    {home},
  )
  expect(stdout).toMatch(
    /Red--History\n +gives +colors: Red .*\(colors\/red\)\nBlue\n +withheld +colors: Blue +because the work /,
  )
  expect(stdout).toMatch(/In library\n +dropped as noise\nDogs\\u001b\[2J\n +unmapped/)
  const json = await tagsBot(['explain', 'Blue', '--pack', 'colors', '--json'], {home})
  expect(JSON.parse(json.stdout).proposals).toEqual({colors: ['Blue']})
})

test('replay lists what an edit to a pack changes, though its version is the same', async () => {
  const pack = colorsPack()
  const {out, home} = await runColors(['--file', scratchFile(jsonLines(colorWorks(4)))], {pack})
  expect((await tagsBot(['replay', out], {home})).status).toBe(0)

  writeFiles(pack, rules({id: 'red', tag: 'red', match: {part: ['red', 'cats']}}))
  const {status, stdout} = await tagsBot(['replay', out, '--json'], {home})
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    {
      different: 2,
      changed_packs: [{name: 'colors'}],
      differences: [
        {work_key: '/works/OL2W', lost: ['colors:Green', 'colors:Blue']},
        {work_key: '/works/OL3W', gained: ['colors:Red']},
      ],
    },
  ])
  expect(await tagsBot(['replay', out])).toMatchObject({status: 1, stderr: expect.stringContaining('not installed')})
})
