import {expect, test} from '@jest/globals'

import {paintRun, withPack} from './runs.js'
import {describePage, SCREENS, Tab} from './tab.js'

async function openTwo() {
  const first = await Tab.open([await paintRun()])
  return [first, await Tab.on(first.review)]
}

describePage('marks, undo and two tabs', () => {
  test("Enter in a second tab leaves the first tab's wrong verdicts, and says so", async () => {
    const [first, second] = await openTwo()
    const [title] = await first.titles()
    await first.press('1', '2')
    await first.confirm()
    await second.confirm()
    await second.shows('[role=alert]', '2 of your verdicts were not recorded')
    await second.shows('[role=alert]', `“${title}” stays wrong`)
    await second.expectAccessible()
    await second.press('e')
    expect((await second.marks()).slice(0, 3)).toEqual(['wrong', 'wrong', 'right'])

    await second.press('r', 'Enter')
    expect(second.sent.at(-1)).toMatchObject({verdict: 'right', replaces: 'wrong'})
    expect((await second.marks()).slice(0, 2)).toEqual(['wrong', 'right'])
  })

  test("undo takes back only this tab's work, also after a reload, and brings back its marks", async () => {
    const [first, second] = await openTwo()
    await first.reachAudit()
    const [titles, screened] = [await first.titles(), await first.verdicts()]
    await first.press('2', 'ArrowDown', 'u')
    await first.confirm()
    await second.press('z')
    await second.shows('[role=status]', 'nothing to undo')
    await second.reload()
    const others = await second.rows.count()
    await second.confirm()

    await first.reload()
    await first.shows('#undoable', new RegExp(`${titles.length} verdicts .* on colors`))
    await first.press('z')
    expect(await first.verdicts()).toBe(screened + others)
    const marks = await first.marks()
    const marked = (await first.titles()).flatMap((title, at) => (marks[at] ? [[title, marks[at]]] : []))
    expect(Object.fromEntries(marked)).toEqual({[titles[1]]: 'wrong', [titles[2]]: 'unsure'})
  })

  test('undoing the list that ended the screen brings it back', async () => {
    const tab = await Tab.open([await paintRun()])
    const titles = await tab.titles()
    await tab.confirm()
    await tab.shows('h2', 'Audit')
    await tab.press('z')
    expect(await tab.titles()).toEqual(titles)
  })

  test('a duplicate of a tab cannot undo what the original saved', async () => {
    const tab = await Tab.open([await paintRun()])
    await tab.confirm()
    // A window that a page opens gets a copy of its sessionStorage, as a duplicated tab does.
    const [page] = await Promise.all([tab.page.waitForEvent('popup'), tab.page.evaluate(() => void open('/'))])
    await new Tab(page, tab.review).shows('#undoable', 'Nothing to undo')
    await tab.shows('#undoable', /verdicts .* on colors/)
  })

  test('Z takes back unsaved marks, last first, before any saved verdict', async () => {
    const tab = await Tab.open([await paintRun()])
    await tab.confirm()
    const saved = await tab.verdicts()
    await tab.press('3', '1')
    await tab.shows('#undoable', `on “${(await tab.titles())[0]}”`)
    await tab.press('z')
    expect((await tab.marks()).slice(0, 3)).toEqual(['', '', 'wrong'])
    await tab.press('z')
    expect(await tab.verdicts()).toBe(saved)
  })

  test('Undo takes back marks, their removal, a save and a drop in the order in which they were made', async () => {
    const tab = await Tab.open([await paintRun()])
    await tab.reachAudit()
    const [screened, firstMarks] = [await tab.verdicts(), async () => (await tab.marks()).slice(0, 2)]
    await tab.press('1', 'u', '2', '2', 'd')
    await tab.button('Discard all').click()
    for (const marks of [
      ['unsure', ''],
      ['unsure', 'wrong'],
      ['unsure', ''],
      ['wrong', ''],
    ]) {
      await tab.press('z')
      expect(await firstMarks()).toEqual(marks)
    }
    await tab.type('ttoo broad\n')
    await tab.shows('#undoable', 'the decision on colors:')
    await tab.press('z')
    await tab.shows('header', 'Left out: 0')
    await tab.shows('header', '1 unsaved mark')
    await tab.press('j', 'z')
    await tab.shows('h2', 'colors')
    await tab.shows('header', 'No unsaved marks')
    expect(await tab.verdicts()).toBe(screened)
    await tab.press('z')
    expect(await tab.verdicts()).toBeLessThan(screened)
  })

  test('a saved verdict that is said again stays, and ✓ makes it right without moving anything', async () => {
    const tab = await Tab.open([await paintRun()], SCREENS['upright tablet'])
    await tab.press('1', 'ArrowDown', 'u')
    await tab.confirm()
    await tab.press('e')
    const before = await tab.marks()
    const [wrong, unsure] = ['wrong', 'unsure'].map((verdict) => tab.rows.nth(before.indexOf(verdict)))
    await wrong.locator('.mark.wrong').tap()
    await tab.press('w', `${before.indexOf('wrong') + 1}`)
    await tab.shows('[role=status]', 'already saved as wrong')
    await unsure.locator('.mark.unsure').tap()
    await tab.press('u')
    await tab.shows('header', 'No unsaved marks')
    await tab.press('w', 'u')
    expect(await tab.marks()).toEqual(before)

    const boxes = () =>
      tab.rows.locator('.mark').evaluateAll((all) => all.map((one) => one.getBoundingClientRect().toJSON()))
    const places = await boxes()
    await wrong.locator('.mark.right').tap()
    expect(await boxes()).toEqual(places)
    await tab.expectAccessible()
    await tab.tap('Save 1 change')
    expect(tab.sent.at(-1)).toMatchObject({verdict: 'right', replaces: 'wrong'})
  })

  test('marks outlast a change of type, Judged, a reload and a failed save', async () => {
    const tab = await Tab.open([await paintRun()])
    await tab.press('2', 'j')
    await tab.shows('header', '1 unsaved mark')
    await tab.press('k', 'e', 'e')
    const warning = tab.page.waitForEvent('dialog')
    await tab.reload()
    expect((await warning).type()).toBe('beforeunload')
    await tab.page.route('**/api/verdicts', (route) => route.abort(), {times: 1})
    await tab.confirm()
    await tab.shows('[role=alert]', 'That was not done')
    expect((await tab.marks()).slice(0, 3)).toEqual(['', 'wrong', ''])
    await tab.confirm()
    await tab.shows('header', 'No unsaved marks')
    await tab.press('e')
    expect((await tab.marks()).slice(0, 2)).toEqual(['wrong', 'right'])
  })

  test('a mark whose row another tab has judged can still be saved', async () => {
    const [first, second] = await openTwo()
    const [title] = await first.titles()
    await first.press('1')
    await second.confirm()
    await first.reload()
    expect(await first.titles()).not.toContain(title)
    await first.press('d')
    await first.expectAccessible()
    await first.button('Save 1 mark').click()
    await first.press('e')
    expect([(await first.titles())[0], (await first.marks())[0]]).toEqual([title, 'wrong'])
  })

  test('Judged is paged by mouse and searched, and saves the marks of all its pages', async () => {
    const tab = await Tab.open([await paintRun()], SCREENS['1280x600'], withPack())
    for (let list = 0; list < 3; list++) await tab.confirm()
    await tab.button('Judged').click()
    await tab.shows('.question', 'errors first')
    await tab.expectAccessible()
    const [firstPage, total] = [await tab.titles(), await tab.verdicts()]
    await tab
      .button(/^Wrong/)
      .first()
      .click()
    await tab.button('Next').click()
    await tab.shows('.question', new RegExp(`^${firstPage.length + 1}–\\d+ of ${total}`))
    const [second] = await tab.titles()
    await tab
      .button(/^Unsure/)
      .first()
      .click()
    await tab.button('Previous').click()
    await tab.shows('.rows > li', 'wrong, unsaved')
    await tab.press('e', 'e', 's')
    await tab.type(`${second}\n`)
    await tab.shows('.rows > li', 'unsure, unsaved')
    expect((await tab.titles()).every((title) => title.includes(second))).toBe(true)
    await tab.button('Save 2 changes').click()
    await tab.press('s', 'Escape')
    expect((await tab.titles()).slice(0, 2).sort()).toEqual([firstPage[0], second].sort())
  })

  test('a list that was saved is not shown again when the next one fails to load', async () => {
    const tab = await Tab.open([await paintRun()])
    await tab.page.route('**/api/next', (route) => route.abort(), {times: 1})
    await tab.confirm()
    await tab.shows('[role=alert]', 'could not be loaded')
    expect(await tab.rows.count()).toBe(0)
    await tab.button('Load again').click()
    await tab.shows('#verdicts', `${tab.sent.length}`)
  })
})
