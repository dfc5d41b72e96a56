import {workId} from '../../core/work-key.js'
import {formatNumber} from '../../messages/text.js'
import type {WithheldExample, WorkExample} from '../../schemas/generated/summary.js'
import {type Markup, markup} from './markup.js'
import {type Cell, isFigure, partIn} from './table.js'
import {aboutMatch, percent, workUrl} from './wording.js'

export function link({work_key: key, title}: WorkExample): Markup {
  return markup`<a href="${workUrl(key)}" dir="auto">${title || workId(key)}</a>`
}

export function chips(texts: readonly string[]): Markup {
  return markup`${texts.map((text) => markup`<bdi class="chip">${text}</bdi> `)}`
}

function withheldMatch(match: WithheldExample): Markup {
  return markup`<div><bdi>${match.title}</bdi> ${link({...match, title: ''})}</div><mark><bdi>${match.subject}</bdi></mark> <small>${aboutMatch(match)}</small>`
}

export function contentOf(cell: Cell): Markup {
  if (typeof cell === 'string') return markup`${cell}`
  if (typeof cell === 'number') return markup`${formatNumber(cell)}`
  if ('share' in cell) return markup`${percent(cell.share)}`
  if ('rule' in cell) return markup`<code>${cell.rule.split(/(?<=[/.])/).map((piece) => markup`${piece}<wbr>`)}</code>`
  if ('list' in cell) return chips(cell.list)
  if ('match' in cell) return withheldMatch(cell.match)
  return markup`${cell.works.map((work) => markup`<div>${link(work)} ${work.tag && markup`<small>${work.tag}</small>`}</div>`)}`
}

export function cellOf(cell: Cell, longestBar?: number): Markup {
  const part = partIn(cell)
  if (!isFigure(cell)) return markup`<td>${contentOf(cell)}${part && markup` <small class="part">${part}</small>`}</td>`
  const value = typeof cell === 'number' ? cell : ((cell as {share: number | null}).share ?? -1)
  const figure = markup`<td class="figure${value === 0 && ' zero'}" data-value="${value}">${contentOf(cell)}</td>`
  if (longestBar === undefined) return figure
  return markup`${figure}<td class="bar">${value > 0 && markup`<i style="width:${((100 * value) / longestBar).toFixed(1)}%"></i>`}</td>`
}
