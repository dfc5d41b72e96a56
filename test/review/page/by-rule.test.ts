import {expect, test} from '@jest/globals'

import {waitFor} from '../../support/cli.js'
import {approve} from '../fixture.js'
import {paintRun} from './runs.js'
import {describePage, SCREENS, Tab} from './tab.js'

const BY_RULE = ['--sample-size', '59', '--by', 'cataloguer']

describePage('a review by rule', () => {
  test('takes a rule to a pass across a restart, and approve keeps exactly that rule', async () => {
    const run = await paintRun()
    const before = await Tab.open([run, ...BY_RULE], SCREENS['1280x600'])
    await before.shows('h2', 'colors/red')
    await before.expectAccessible()
    await before.press('ArrowDown')
    await waitFor(() => before.page.locator('.work').evaluate((card) => card.scrollTop > 0), 10)
    await before.confirm('r')
    await before.confirm('w')
    await before.shows('h2', 'Failed')
    await before.press('z')
    await before.review.stop()

    const tab = await Tab.open([run, ...BY_RULE])
    expect(await tab.verdicts()).toBe(1)
    await tab.press('v')
    while (await tab.rows.count()) await tab.confirm()
    await tab.shows('.outcome', 'Passed')
    await tab.expectAccessible()
    await tab.press('n')
    await tab.shows('h2', 'colors/green')
    expect((await approve(run)).kept).toEqual(['colors/red'])
  })

  test('accepts, rejects and clears with a note, whose letters are no verdicts, and finds a rule', async () => {
    const run = await paintRun()
    const tab = await Tab.open([run, ...BY_RULE])
    await tab.type('xwrong, unsure\n')
    await tab.shows('h2', 'colors/red Rejected')
    await tab.press('j')
    await tab.type('aright as a rule\n')
    await tab.shows('h2', 'colors/green Accepted')
    await tab.type('/shape-2')
    expect(await tab.page.locator('nav li').count()).toBe(10)
    await tab.press('Enter', 'j')
    await tab.type('aby mistake\n')
    await tab.press('c')
    await tab.shows('h2', 'colors/shape-21 Open')
    expect(tab.sent).toEqual([])

    const {approval} = await approve(run)
    expect(approval.rules).toMatchObject([{rule_id: 'colors/green', decision: {note: 'right as a rule'}}])
  })

  test('lets an earlier verdict be changed, one sample at a time', async () => {
    const tab = await Tab.open([await paintRun(), '--sample-size', '153'])
    await tab.confirm('r')
    await tab.press('e')
    await tab.shows('.proposed', 'Marked right')
    await tab.confirm('u')
    await tab.shows('.proposed', 'Marked unsure')
    expect(await tab.verdicts()).toBe(1)
  })
})
