// Remakes docs/images/review*.png from examples/works.jsonl: npm run docs:pictures
import {join} from 'node:path'

import {test} from '@jest/globals'

import {tagsBot} from '../../support/cli.js'
import {proposalsIn, ROOT, scratchFile, scratchFolder} from '../../support/files.js'
import {describePage, Tab} from './tab.js'

describePage('the pictures of the docs', () => {
  test('a most-read work, the list, and a type that passed', async () => {
    // The page shows the run's path, so that is a relative one.
    const [cwd, run] = [scratchFolder(), 'proposals/examples']
    await tagsBot(
      ['run', '--file', join(ROOT, 'examples/works.jsonl'), '--all', '--run-id', 'examples', '--out', run],
      {cwd},
    )
    const best = proposalsIn(join(cwd, run)).filter(({work}) => work.title === 'Dracula')
    const readers = scratchFile(best.map(({work}) => `${work.work_key}\n`).join(''), 'most-read.txt')
    const tab = await Tab.open([run, '--readers', readers], {viewport: {width: 1366, height: 720}}, {cwd})
    const shoot = (name: string) => tab.page.screenshot({path: join(ROOT, `docs/images/${name}.png`)})

    await tab.look()
    await shoot('review-work')
    while (await tab.rows.count()) await tab.confirm()
    await tab.button(/^genres/, 'nav').click()
    await tab.shows('h2', 'genres')
    await tab.button('Wrong: Historical on Pride and Prejudice').click()
    await tab.page.mouse.move(0, 0)
    await tab.look()
    await shoot('review')
    while (await tab.rows.count()) await tab.confirm()
    await shoot('review-passed')
  })
})
