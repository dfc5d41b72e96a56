export function work(number: number, subjects: unknown = [], fields: object = {}) {
  return {key: `/works/OL${number}W`, title: `Work ${number}`, subjects, ...fields}
}

/** A row as Open Library's dumps have it. */
export function dumpRow(record: {key: string}, {type = '/type/work', revision = 1} = {}) {
  const json = JSON.stringify({...record, type: {key: type}, revision})
  return `${type}\t${record.key}\t${revision}\t2026-01-02T03:04:05.678901\t${json}\n`
}

export function dumpOf(records: {key: string}[]) {
  return records.map((record) => dumpRow(record)).join('')
}
