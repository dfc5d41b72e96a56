import {createHash} from 'node:crypto'
import {readFileSync} from 'node:fs'

import {formatNumber, plural} from '../../messages/text.js'
import type {Summary} from '../../schemas/generated/summary.js'
import {shareOf} from '../queries/hit-rates.js'
import {samplesPanel, type ShownSamples} from './html-samples.js'
import {headingOf, htmlTable} from './html-table.js'
import {Markup, markup} from './markup.js'
import {sectionsOf} from './sections/sections.js'
import type {Table} from './table.js'
import {distinctTags, origin, OUTCOME_NAMES, percent, runName, usesOf} from './wording.js'

/** A browser hashes a script with `\n` for each line end, whatever the checkout made of them. */
function asset(name: string): string {
  return readFileSync(new URL(`page/${name}`, import.meta.url), 'utf8').replaceAll('\r\n', '\n')
}

function tiles(summary: Summary): Markup {
  const {coverage, rules, never_fired: silent, withheld} = summary
  const figures = [
    [
      percent(coverage.share),
      'of works get a tag',
      `${formatNumber(coverage.tagged)} of ${formatNumber(coverage.classified)}`,
    ],
    [formatNumber(coverage.tags), 'tags proposed', plural(distinctTags(summary), 'distinct tag')],
    [formatNumber(rules.length), 'rules fired', `${formatNumber(silent.length)} never did`],
    [formatNumber(withheld.matches), 'matches withheld', `on ${plural(withheld.works, 'work')}`],
  ]
  return markup`<ul class="tiles">${figures.map(([figure, name, note]) => markup`<li><b>${figure}</b> ${name} <small>${note}</small></li>`)}</ul>`
}

function outcomeChart(summary: Summary, table: Table): Markup {
  const parts = summary.subjects.outcomes.filter(({uses}) => uses > 0)
  const stack = parts.map(
    ({outcome, uses}) => markup`<i class="${outcome}" style="flex-grow:${uses}" title="${OUTCOME_NAMES[outcome]}"></i>`,
  )
  const legend = parts.map(
    ({outcome, uses}) =>
      markup`<li><i class="${outcome}"></i>${OUTCOME_NAMES[outcome]} <b>${percent(shareOf(uses, usesOf(summary)))}</b> <small>${plural(uses, 'use')}</small></li>`,
  )
  return markup`${headingOf(table)}<div class="stack" aria-hidden="true">${stack}</div><ul class="legend">${legend}</ul>`
}

/** One file that loads nothing. Its policy lets only its own script run. */
export function htmlReport(summary: Summary, samples: readonly ShownSamples[], samplesFile: string): string {
  const [script, style] = [asset('page.js'), asset('page.css')]
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'`
  const samplesByRule = new Map(samples.map((rule) => [rule.id, samplesPanel(rule, samplesFile)]))
  const sections = sectionsOf(summary)
  const draw = (table: Table): Markup =>
    table.id === 'outcomes'
      ? outcomeChart(summary, table)
      : htmlTable(table, table.id === 'rule-rates' ? samplesByRule : undefined)
  const name = runName(summary.run_ids)
  const hint = (id: string): string | false =>
    id === 'rules' && samples.length > 0 && ' Open a rule to see its samples.'

  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>Analysis of ${name}</title>
<style>${new Markup(style)}</style>
</head>
<body>
<nav aria-label="Sections"><b>tags-bot</b>${sections.map(({id, title}) => markup`<a href="#${id}">${title}</a>`)}</nav>
<main>
<header>
<h1>Analysis of ${name}${!summary.complete && markup` <span class="badge">incomplete</span>`}</h1>
<p class="lead">${origin(summary)}</p>
${summary.warnings.map((warning) => markup`<p class="warning">${warning}</p>`)}
${tiles(summary)}
</header>
${sections.map(({id, title, lead, tables}) => markup`<section id="${id}"><h2>${title}</h2><p class="lead">${lead}${hint(id)}</p>\n${tables.map(draw)}</section>\n`)}
</main>
<script>${new Markup(script)}</script>
</body>
</html>
`.source
}
