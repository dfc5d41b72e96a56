import {expect, test} from '@jest/globals'

import {mostRead, paintRun} from './runs.js'
import {describePage, SCREENS, Tab} from './tab.js'

/** The rows that lie wholly within both their list and the window. */
function countInView(tab: Tab) {
  return tab.rows.evaluateAll(
    (rows) =>
      rows.filter((row) => {
        const [own, list] = [row, row.parentElement].map((element) => element.getBoundingClientRect())
        return own.top >= Math.max(0, list.top) - 1 && own.bottom <= Math.min(innerHeight, list.bottom) + 1
      }).length,
  )
}

describePage('only what was seen is confirmed', () => {
  test('a double click, a double tap, a double Enter and a held Enter each confirm one list', async () => {
    const tab = await Tab.open([await paintRun()], {...SCREENS.large, hasTouch: true})
    const {page} = tab
    const {x, y} = await page.locator('.confirm').boundingBox()
    const presses = [
      (clickCount) => page.mouse.down({clickCount}).then(() => page.mouse.up({clickCount})),
      () => page.touchscreen.tap(x + 20, y + 10),
      () => page.keyboard.press('Enter'),
    ]
    await page.mouse.move(x + 20, y + 10)
    for (const press of presses) {
      const expected = (await tab.verdicts()) + (await tab.rows.count())
      await tab.look()
      await tab.freeze()
      await press(1)
      // The server answers between the two.
      await tab.shows('#verdicts', new RegExp(`^${expected}$`))
      await tab.idle()
      await press(2)
      await tab.idle()
      expect(tab.sent).toHaveLength(expected)
      await tab.thaw()
    }
    await tab.shows('[role=status]', 'too soon')

    const expected = tab.sent.length + (await tab.rows.count())
    await page.focus('.confirm')
    for (let repeat = 0; repeat < 3; repeat++) {
      await tab.look()
      await page.keyboard.down('Enter')
      await tab.idle()
    }
    expect(await tab.verdicts()).toBe(expected)
  })

  test('a slow double click on the last list of a type does not land on Undo', async () => {
    const tab = await Tab.open([await paintRun()])
    await tab.press('j')
    const before = await tab.button('Undo').boundingBox()
    while (await tab.rows.count()) await tab.confirm()
    expect(await tab.button('Undo').boundingBox()).toEqual(before)
  })

  test('a second Enter while the server is slow confirms nothing', async () => {
    const tab = await Tab.open([await paintRun()])
    const shown = await tab.rows.count()
    let release
    const held = new Promise((resolve) => (release = resolve))
    await tab.page.route('**/api/verdicts', (route) => held.then(() => route.continue()))
    await tab.look()
    await tab.page.keyboard.type('\n1\n')
    release()
    await tab.idle()
    expect(await tab.verdicts()).toBe(shown)
    await tab.shows('header', 'No unsaved marks')
  })

  test.each(['1280x720', '1280x600', 'tablet', 'upright tablet'])(
    '%s: the list has no row beyond its edge',
    async (screen) => {
      const tab = await Tab.open([await paintRun()], SCREENS[screen])
      await tab.reachAudit()
      const [before, inView] = [await tab.verdicts(), await countInView(tab)]
      expect(inView).toBeGreaterThanOrEqual(5)
      await tab.confirm()
      expect(await tab.verdicts()).toBe(before + inView)
    },
  )

  test('zoomed in, Enter first scrolls to the rows that were not seen', async () => {
    const tab = await Tab.open([await paintRun()], SCREENS['zoomed to 200%'])
    const shown = await tab.rows.count()
    expect(await countInView(tab)).toBeLessThan(shown)
    await tab.confirm()
    expect(tab.sent).toEqual([])
    expect(await tab.rows.last().evaluate((row) => row.getBoundingClientRect().bottom <= innerHeight)).toBe(true)
    await tab.confirm()
    expect(await tab.verdicts()).toBe(shown)
  })

  test('rows that a pinch has put out of sight are not confirmed', async () => {
    const tab = await Tab.open([await paintRun()], SCREENS.tablet)
    const devtools = await tab.page.context().newCDPSession(tab.page)
    await devtools.send('Emulation.setPageScaleFactor', {pageScaleFactor: 2})
    await tab.press('j', 'k')
    await tab.confirm()
    expect(tab.sent).toEqual([])
  })

  test('a work with very many tags is saved only once each has been on the screen', async () => {
    const tab = await Tab.open([await paintRun(), ...mostRead(2, 3)], SCREENS['1280x600'])
    let seen = 0
    while (seen < 31) {
      expect(tab.sent).toEqual([])
      seen += await countInView(tab)
      await tab.confirm()
      // The keys follow, so that W marks a row that can be seen.
      if (seen < 31) expect(await tab.rows.nth(seen).getAttribute('aria-current')).toBe('true')
    }
    expect(tab.sent).toHaveLength(31)
    await tab.shows('.question', 'Work 2 of 2')
  })

  test('a double Enter does not confirm the next work, even one without tags', async () => {
    const tab = await Tab.open([await paintRun(), ...mostRead(1, 3)])
    await tab.look()
    await tab.freeze()
    await tab.press('Enter', 'Enter')
    await tab.shows('nav', '1 of 2 judged')
    await tab.shows('[role=status]', 'too soon')
  })

  test('a double Enter in a dialog does not confirm the list behind it', async () => {
    const tab = await Tab.open([await paintRun()])
    await tab.look()
    await tab.freeze()
    await tab.press('?', 'Enter', 'Enter')
    await tab.type('ttoo broad\n')
    await tab.press('Enter')
    await tab.shows('header', 'Left out: 1')
    expect(tab.sent).toEqual([])
  })

  test('one sample at a time, a double or held key gives one verdict', async () => {
    const tab = await Tab.open([await paintRun()])
    await tab.press('v')
    await tab.look()
    await tab.freeze()
    await tab.press('r', 'r', 'w')
    await tab.thaw()
    for (let repeat = 0; repeat < 3; repeat++) {
      await tab.look()
      await tab.page.keyboard.down('u')
      await tab.idle()
    }
    expect(tab.sent.map(({verdict}) => verdict)).toEqual(['right', 'unsure'])
  })

  test.each(['1280x720', 'upright tablet'])(
    '%s: no button moves for a mark or a message, and nothing is covered',
    async (screen) => {
      const tab = await Tab.open([await paintRun()], SCREENS[screen])
      const boxesOf = (selector) =>
        tab.page.locator(selector).evaluateAll((all) => all.map((one) => one.getBoundingClientRect().toJSON()))
      const buttons = () => boxesOf(':is(header, nav, .tabs, .actions, .rows > li:nth-child(-n+4)) button:not(.more)')
      const before = await buttons()
      await tab.press('2')
      expect(await buttons()).toEqual(before)
      await tab.press('z')
      await tab.shows('[role=status]', 'Undone')
      expect(await buttons()).toEqual(before)
      await tab.review.stop()
      await tab.confirm()
      await tab.shows('[role=alert]', 'The server does not answer')
      expect(await buttons()).toEqual(before)
      const stack = await boxesOf('.rows, [role=alert], .definition, [role=status], .actions')
      for (const [at, box] of stack.slice(1).entries()) expect(box.top).toBeGreaterThanOrEqual(stack[at].bottom)
    },
  )
})
