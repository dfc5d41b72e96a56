import {once} from 'node:events'
import {createServer} from 'node:http'

import {expect, jest, test} from '@jest/globals'

import {waitFor} from '../../support/cli.js'
import {jsonLines, proposalsIn, scratchFile} from '../../support/files.js'
import {Desk} from '../desk.js'
import {approve, MARKUP} from '../fixture.js'
import {mostRead, paintRun, withPack} from './runs.js'
import {describePage, SCREENS, Tab} from './tab.js'

// A whole review is some thirty lists, each of which has to be looked at.
jest.setTimeout(300_000)

const PIXEL = Buffer.from('R0lGODlhAQABAAAAACwAAAAAAQABAAACAkQBADs=', 'base64')

/** Answers as Open Library does, and notes what was asked for. */
async function startCatalogue(isSilent = false) {
  const asked: string[] = []
  const server = createServer((request, response) => {
    const url = new URL(request.url, 'http://127.0.0.1')
    asked.push(request.url)
    if (url.pathname === '/b/id/7-M.jpg') return response.writeHead(200, {'content-type': 'image/gif'}).end(PIXEL)
    const record = {
      authors: [{author: {key: '/authors/OL1A'}}],
      first_publish_date: 'May 1897',
      covers: [-1, 7],
      description: {value: MARKUP},
    }
    const keys = JSON.parse(url.searchParams.get('keys'))
    const result = Object.fromEntries(keys.map((key) => [key, key === '/authors/OL1A' ? {name: 'Anonymous'} : record]))
    if (!isSilent) response.end(JSON.stringify({status: 'ok', result}))
  })
  await once(server.listen(0, '127.0.0.1').unref(), 'listening')
  return {asked, url: `http://127.0.0.1:${server.address().port}`, close: () => server.close().closeAllConnections()}
}

const keyOf = (title: string) => `/works/OL${/\d+/.exec(title)[0]}W`

describePage('an audit', () => {
  test('a whole review by keyboard alone, which asks no server', async () => {
    const [run, catalogue] = [await paintRun(), await startCatalogue()]
    const tab = await Tab.open([run, ...mostRead(1)], SCREENS.large, {
      ...withPack(),
      env: {TAGS_BOT_BASE_URL: catalogue.url},
    })
    await tab.type('agre\n')
    await tab.press('Escape')
    await tab.confirm()
    await tab.press('n')
    await tab.shows('.question', /Is each tag true of its book\?.*✕ if wrong.*\? if unsure.*Bold on yellow/)
    await tab.expectAccessible()
    const wrong = (await tab.titles())[2]
    await tab.press('3', '5', '5')
    await tab.shows('.rows > li', '✕ wrong, unsaved')
    for (const type of ['colors', 'shapes']) {
      while (await tab.rows.count()) await tab.confirm()
      await tab.shows('h2', `${type} Passed`)
      await tab.press('n')
    }
    await tab.shows('.outcome', 'The review is finished')
    await tab.press('k')
    await tab.expectAccessible()

    const {tags} = await approve(run)
    const kept = Object.values(tags)
      .flat()
      .filter((tag) => tag === 'Red' || tag === 'Green').length
    const counts = `${kept.toLocaleString('en')} of 3,003`
    for (const place of ['nav [aria-current=true]', '.standing', '.outcome h3']) await tab.shows(place, counts)
    await tab.shows('.outcome', /Verdicts by kind of work.*Verdicts by tag.*Red/)
    expect([tags[keyOf(wrong)], tags['/works/OL1W'].sort()]).toEqual([undefined, ['Green', 'Grey', 'Red']])
    catalogue.close()
    expect(catalogue.asked).toEqual([])
  })

  test('a whole review by touch alone', async () => {
    const run = await paintRun()
    const tab = await Tab.open([run, ...mostRead(1)], SCREENS['upright tablet'], withPack())
    const confirm = () => tab.look().then(() => tab.tap(/right$|^Save and go on|^Show/))
    await tab.page.getByRole('combobox').tap()
    await tab.page.getByRole('option', {name: /^Blue/}).tap()
    await tab.tap(/^Wrong: Green/)
    await confirm()
    await tab.tap('Go to what is undecided')
    const [unsure] = await tab.titles()
    await tab.tap(/^Unsure/)
    await tab.tap(/^\+\d+ more/)
    await tab.shows('dialog', 'What gave the tag')
    // Close lies where the finger is, and the second tap of a double tap does nothing.
    await waitFor(() => tab.tap('Close').then(() => tab.page.locator('dialog').isHidden()))
    while (await tab.rows.count()) await confirm()
    await tab.tap('Judged')
    await tab.tap('Next')
    await tab.shows('.question', /^\d\d?–.*errors first/)
    await tab.tap(/^shapes/, 'nav')
    while (await tab.rows.count()) await confirm()
    await tab.shows('.outcome', 'The review is finished')
    await tab.expectAccessible()

    const {tags} = await approve(run)
    expect([tags[keyOf(unsure)], tags['/works/OL1W'].sort()]).toEqual([undefined, ['Blue', 'Red']])
  })

  test('dropping asks first, and what is left out can be restored during the screen', async () => {
    const tab = await Tab.open([await paintRun()])
    await tab.press('x')
    await tab.shows('dialog', 'Drop colors/')
    await tab.expectAccessible()
    await tab.press('Enter', 'Escape')
    await tab.shows('header', 'Left out: 0')
    await tab.type('twrong, as a rule\n')
    await tab.press('l')
    await tab.shows('dialog', /colors:.*wrong, as a rule/)
    await tab.expectAccessible()
    await tab.press('Tab', 'Enter')
    await tab.shows('header', 'Left out: 0')
    await tab.press('z')
    await tab.shows('header', 'Left out: 1')
    expect(tab.sent).toEqual([])
    await tab.press('?')
    await tab.expectAccessible()
  })

  test('a failure says where its errors were, and after "Try again" there is nothing to undo', async () => {
    const tab = await Tab.open([await paintRun()])
    await tab.confirm()
    while (await tab.rows.count()) {
      await tab.press(...'1234567')
      await tab.confirm()
    }
    await tab.shows(
      '.outcome',
      /Failed: \d+ of 3,003 tags will be approved.*Rules with errors.*colors\/red\d+ errors? in/,
    )
    expect(await tab.page.textContent('h2')).toBe('colors Failed')
    await tab.expectAccessible()
    const verdicts = await tab.verdicts()
    await tab.button('Try again').click()
    await tab.expectAccessible()
    await tab.button('Begin a new attempt').click()
    await tab.shows('h2', 'Audit, attempt 2')
    await tab.press('z')
    await tab.shows('[role=status]', 'There is nothing to undo')
    expect(await tab.verdicts()).toBe(verdicts)
  })

  test('an audit whose errors cluster shows them by tag, and offers to drop their source', async () => {
    const tab = await Tab.open([await paintRun()])
    await tab.confirm()
    for (let list = 0; list < 30 && !(await tab.button('Drop it').isVisible()); list++) {
      const green = (await tab.rows.locator('.tag b').allTextContents()).indexOf('Green')
      if (green >= 0) await tab.press(`${(green + 1) % 10}`)
      await tab.confirm()
    }
    await tab.shows('.notices', /green.*not right/i)
    await tab.press('f')
    await tab.shows('.outcome', /Verdicts by tag.*Green.*Red/)
    await tab.expectAccessible()
    await tab.button('Drop it').click()
    await tab.type('too broad\n')
    await tab.press('l')
    await tab.shows('dialog', /green.*too broad/i)
  })

  test('passes over the rows that are out on a sheet, warns of it, and goes on once it is recorded', async () => {
    const desk = new Desk(await paintRun())
    const tab = await Tab.open([desk.run])
    await tab.reachAudit()
    const [screened, rows] = [await tab.verdicts(), await desk.nextRows({rows: 5})]
    await tab.reload()
    expect((await tab.titles()).filter((title) => rows.some((row) => row.title === title))).toEqual([])
    await tab.confirm()
    await tab.shows('.notices', 'sheet.csv')
    await tab.expectAccessible()
    await desk.record(rows.map((row) => ({...row, verdict: 'right'})))
    await tab.reload()
    expect([await tab.verdicts(), await tab.page.textContent('.notices')]).toEqual([screened + 15, ''])
  })

  test('hidden evidence and subjects have a sign that opens them, and markup stays text', async () => {
    const tab = await Tab.open([await paintRun()], SCREENS['1280x720'], withPack())
    const at = (await tab.rows.locator('.tag b').allTextContents()).indexOf('Red')
    const row = tab.rows.nth(at)
    const inView = await row
      .locator('.subjects li')
      .evaluateAll((all) => all.filter((one) => one.offsetTop === all[0].offsetTop).length)
    expect(await row.locator('.more').textContent()).toContain(`+${93 - inView} more1 gave the tag`)
    await row.locator('.more').click()
    expect(await tab.page.locator('dialog mark').count()).toBe(3)
    await tab.shows('dialog', 'Subject 89')
    await tab.expectAccessible()
    await tab.press('Escape', 'm')
    await tab.shows('dialog', 'Books that are red.')
    await tab.shows('.rows .subjects li', MARKUP)
    expect(await tab.page.locator('main img').count()).toBe(0)
  })

  test('says how many editions a piece of evidence comes from', async () => {
    const proposal = proposalsIn(await paintRun()).find(({work}) => work.work_key === '/works/OL10W')
    proposal.work.source_snapshot.edition_genres = ['Grey', 'Green']
    proposal.work.edition_counts = {total: 5, fields: {edition_genres: {with_field: 4, with_value: [1, 3]}}}
    proposal.evidence.matched_subjects[0].field = 'edition_genres'
    const tab = await Tab.open([scratchFile(jsonLines([proposal]), 'one.jsonl')])
    await tab.shows('.evidence', 'Green in 3 of 5 editions: genres')
  })

  test('with --base-url shows author, year, description and cover, and asks only of what is shown', async () => {
    const catalogue = await startCatalogue()
    const tab = await Tab.open([await paintRun(), ...mostRead(1), '--base-url', catalogue.url], SCREENS['1280x600'])
    await tab.shows('.byline', 'Anonymous · 1897')
    await waitFor(() => tab.page.locator('.cover img').evaluate((image) => image.naturalWidth === 1))
    const asked = tab.page.waitForRequest('**/api/details')
    await tab.press('j')
    await tab.shows('.rows .description', MARKUP)
    expect((await asked).postDataJSON().work_keys).toEqual((await tab.titles()).map(keyOf))
    catalogue.close()
  })

  test('goes on while that server does not answer, and ends at once on Ctrl-C', async () => {
    const catalogue = await startCatalogue(true)
    const tab = await Tab.open([await paintRun(), '--base-url', catalogue.url])
    await tab.confirm()
    await tab.confirm()
    expect(await tab.verdicts()).toBe(tab.sent.length)
    expect(await tab.review.stop()).toMatchObject({status: 0})
    catalogue.close()
  })
})
