import {cellOf, contentOf} from './html-cells.js'
import {type Markup, markup} from './markup.js'
import {cutNote, isFigure, type Table} from './table.js'

export function headingOf({title, lead}: Table): Markup {
  return markup`${title && markup`<h3>${title}</h3>`}${lead && markup`<p class="lead">${lead}</p>`}`
}

/** Each row is a `tbody`, so that a rule's samples move with it when the table is sorted. */
export function htmlTable(table: Table, samplesByRule?: ReadonlyMap<string, Markup>): Markup {
  const {id, columns, rows, bars, none} = table
  const [heading, {count, rest: elsewhere}] = [headingOf(table), cutNote(table)]
  if (rows.length === 0) return markup`${heading}<p class="lead">${none}</p>`
  const longestBar = bars === undefined ? undefined : rows.reduce((most, row) => Math.max(most, row[bars] as number), 1)
  const headers = columns.map(
    (name, at) =>
      markup`<th scope="col"${isFigure(rows[0]![at]) && markup` class="figure"`}><button>${name}</button></th>${at === bars && markup`<td class="bar"></td>`}`,
  )
  const bodies = rows.map(([first, ...rest]) => {
    const samples = typeof first === 'object' && 'rule' in first ? samplesByRule?.get(first.rule) : undefined
    const opener = samples
      ? markup`<td><button class="opener" aria-expanded="false">${contentOf(first!)}</button></td>`
      : cellOf(first!)
    const cells = rest.map((cell, at) => cellOf(cell, at + 1 === bars ? longestBar : undefined))
    return markup`<tbody><tr>${opener}${cells}</tr>${samples && markup`<tr class="samples" hidden><td colspan="${columns.length + 1}">${samples}</td></tr>`}</tbody>\n`
  })
  // The page's script rewrites the count as it folds and filters.
  const note = markup`<p class="cut" data-rows="${table.whole?.rows ?? rows.length}"${!elsewhere && markup` hidden`}><span role="status">${count}</span> ${elsewhere}</p>`
  return markup`<div class="table" id="${id}">${heading}<div class="frame"><table><thead><tr>${headers}</tr></thead>\n${bodies}</table></div>${note}</div>`
}
