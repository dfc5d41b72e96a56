import {expect, test} from '@jest/globals'
import type {Locator} from 'playwright-core'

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
    await tab.type('gre')
    expect(await offers.allTextContents()).toEqual(['Grey colorsBooks that are grey.'])
    await tab.look()
    await tab.freeze()
    await tab.press('Enter', 'Enter')
    await tab.thaw()
    await tab.look()
    await tab.press('Enter')
    expect(tab.sent).toEqual([])
    await tab.reload()
    expect((await tagsOn(tab)).slice(2)).toEqual(['Blue', 'Grey'])
    await tab.press('4')
    await tab.confirm()
    await tab.shows('[role=status]', 'Saved 2 verdicts (2 right) and 1 new tag.')

    await tab.press('ArrowLeft')
    expect((await tagsOn(tab)).slice(2)).toEqual(['Blue'])
    await tab.button(/^Take off: Blue/).click()
    await tab.confirm()
    expect((await tab.review.get('review')).most_read.missed).toBe(0)
  })

  test('the box keeps the keys after a choice, and taking an added tag off is said and can be undone', async () => {
    const tab = await open()
    await tab.confirm()
    await tab.type('ablue\nw1z')
    expect(await tagsOn(tab)).toEqual(['Blue'])
    await tab.press('Escape')
    await tab.shows('[role=status]', '“w1z” was not added')
    await tab.press('r', 'u', 'w')
    await tab.shows('[role=status]', 'Took off Blue')
    await tab.press('z')
    expect(await tagsOn(tab)).toEqual(['Blue'])
    await tab.shows('nav', '1 of 3 judged')
    await tab.confirm()
    await tab.shows('[role=status]', /^Saved 1 new tag\.$/)
    await tab.shows('#undoable', 'Undo takes back 1 new tag on')
    await tab.shows('.question', 'is its tag true?')
  })

  test('a work without tags is saved, and taken back, by its name', async () => {
    const tab = await open()
    await tab.press('ArrowRight')
    await tab.confirm()
    await tab.shows('[role=status]', /^Saved “.*” as judged/)
    await tab.shows('#undoable', 'Undo takes back confirming “')
  })

  test('text that was typed and not chosen holds the work, and says so', async () => {
    const tab = await open()
    await tab.look()
    await tab.type('agray')
    for (const name of ['All are right', 'Next work', 'All works', /^colors/]) {
      await tab.button(name).click()
      await tab.idle()
      await tab.shows('[role=alert]', '“gray” is typed, but not added')
      await tab.shows('.question', 'Work 1 of 3')
    }
    expect(tab.sent).toEqual([])
    await tab.press('a', 'Enter', 'Escape')
    await tab.confirm()
    await tab.shows('[role=status]', '1 new tag')
  })

  test('a second click on a suggestion, or on the ✕ of an added tag, does not reach what lay beneath', async () => {
    const tab = await open()
    const clickTwice = async (target: Locator) => {
      const {x, y, width, height} = await target.boundingBox()
      await tab.freeze()
      for (let click = 0; click < 2; click++) await tab.page.mouse.click(x + width / 2, y + height / 2)
      await tab.thaw()
    }
    await tab.press('a')
    await clickTwice(tab.button(/^Wrong/).first())
    expect(await tab.marks()).toEqual(['', '', 'right'])
    await tab.type('grey\n')
    await clickTwice(tab.button(/^Take off: Blue/))
    expect((await tagsOn(tab)).slice(2)).toEqual(['Grey'])
  })

  test('Judged lists an added tag, which can be taken off there', async () => {
    const tab = await open()
    await tab.type('ablue\n')
    await tab.press('Escape')
    await tab.confirm()
    await tab.press('j', 'e')
    await tab.type('sblue\n')
    await tab.shows('.rows > li', /Blue✓ right · added/)
    expect(await tab.button('Drop rule').getAttribute('aria-disabled')).toBe('true')
    await tab.expectAccessible()
    await tab.press('v')
    await tab.shows('.proposed', 'Added by a reviewer')
    await tab.confirm('r')
    await tab.shows('[role=status]', 'already saved as right')
    await tab.press('v', 'w')
    await tab.shows('[role=status]', 'Blue will be taken off when you save')
    await tab.press('Enter')
    expect((await tab.review.get('review')).most_read.missed).toBe(0)
    await tab.press('z')
    expect((await tab.review.get('review')).most_read.missed).toBe(1)
  })

  test('dropping, what is left out and the figures say how the most-read works differ', async () => {
    const tab = await open()
    await tab.press('j')
    await tab.confirm()
    await tab.press('f')
    await tab.shows('caption', 'Verdicts by tag, without the most-read works')
    await tab.press('f')
    for (const key of ['t', 'x']) {
      await tab.press('Escape', key)
      await tab.shows('dialog', 'a tag stays where it was judged right on a most-read work, or a reviewer added it')
    }
    await tab.type('too broad\n')
    await tab.press('l')
    await tab.shows('dialog', /It proposes [\d,]+ tags in all, counting any that other rules also give/)
  })
})
