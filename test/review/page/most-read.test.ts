import {expect, test} from '@jest/globals'

import {MARKUP} from '../fixture.js'
import {mostRead, paintRun, withPack} from './runs.js'
import {describePage, SCREENS, Tab} from './tab.js'

const open = async () => Tab.open([await paintRun(), ...mostRead(1, 3, 10)], SCREENS['1280x720'], withPack())
const tagsOn = (tab: Tab) => tab.rows.locator('.tag b').allTextContents()

describePage('the most-read works', () => {
  test('come first, each as a whole, and any can be opened again', async () => {
    const tab = await open()
    expect(await tab.page.locator('.work :is(h3, .description)').allTextContents()).toEqual([MARKUP, MARKUP])
    expect((await tagsOn(tab)).sort()).toEqual(['Green', 'Red'])
    await tab.expectAccessible()
    await tab.press('2', 'ArrowRight')
    await tab.shows('.question', 'Work 2 of 3: it has no tags')
    await tab.press('ArrowLeft')
    expect(await tab.marks()).toEqual(['', 'wrong'])
    for (let work = 0; work < 3; work++) await tab.confirm()
    await tab.shows('nav', '3 of 3 judged')
    await tab.shows('.standing', (await tab.review.get('review')).most_read.summary.join(' '))
    await tab.expectAccessible()

    await tab.type('sOL1W\n')
    expect(await tab.marks()).toEqual(['right', 'wrong'])
    await tab.press('z')
    await tab.shows('.question', 'Work 3 of 3')
    await tab.shows('nav', '2 of 3 judged')
  })

  test('a missing tag is completed from the vocabulary, withheld matches first, and can be taken off', async () => {
    const tab = await open()
    const offers = tab.page.getByRole('option')
    await tab.press('a')
    expect(await offers.first().textContent()).toMatch(/^Blue colorsWithheld/)
    await tab.expectAccessible()
    await tab.press('Enter', 'ArrowDown', 'Enter')
    await tab.type('agre')
    expect(await offers.allTextContents()).toEqual(['Grey colorsBooks that are grey.'])
    await tab.look()
    await tab.freeze()
    await tab.press('Enter', 'Enter')
    expect(tab.sent).toEqual([])
    await tab.reload()
    expect((await tagsOn(tab)).slice(2)).toEqual(['Blue', 'Grey'])
    await tab.press('4')
    await tab.confirm()
    await tab.shows('[role=status]', '2 verdicts and 1 new tag')

    await tab.press('ArrowLeft')
    expect((await tagsOn(tab)).slice(2)).toEqual(['Blue'])
    await tab.button(/^Take off: Blue/).click()
    await tab.confirm()
    expect((await tab.review.get('review')).most_read.missed).toBe(0)
  })
})
