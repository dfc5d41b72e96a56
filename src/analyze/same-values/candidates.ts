// Finds the few values that are worth comparing, by keys that DuckDB groups and joins. No value meets all the others.
import {literal, type Sql} from '../../storage/database.js'
import {DATED_NAME} from './life-dates.js'
import {MOST_WORKS_OF_SLIP, TIMES_COMMONER} from './misspellings.js'
import type {CountedValue} from './value-form.js'

/** A name that so many share is left alone. */
const LARGEST_GROUP = 200
const VALUES_IN_SLICE = 20_000
/** Few people share two years, so a short part of the name is key enough. */
const LETTERS_BESIDE_DATES = 5
const MOST_NEAR_PAIRS = 100_000
/** No name is this long, and the bound keeps comparisons cheap. */
const LONGEST_VALUE = 300

const PERSON = String.raw`^[^\d()]+ \(\d+-\d*\)$`
// The first case is what the second would give, in a fraction of its time.
const NAME = String.raw`CASE
  WHEN regexp_matches(value, ${literal(PERSON)}) THEN split_part(value, ' (', 1)
  WHEN regexp_matches(value, '\d') THEN regexp_replace(value, ${literal(DATED_NAME)}, '\1\3')
  ELSE value END`
const FOLDED = `replace(replace(replace(lower(strip_accents(name)), '''', ''), '’', ''), 'ʼ', '')`
const WORDS = String.raw`CASE
  WHEN regexp_matches(folded, '^[a-z]+( [a-z]+)*$') THEN string_split(folded, ' ')
  ELSE regexp_extract_all(folded, '\pL+|\pN+') END`

export interface ValueGroup {
  type: string
  values: CountedValue[]
}

export interface NearPair {
  type: string
  variant: CountedValue
  kept: CountedValue
}

/** Makes the table `open_values`, from `tag_totals` and `open_types`. `text` is the name's words, without case or accents. */
export async function listOpenValues(sql: Sql): Promise<void> {
  await sql.run(`
    CREATE TABLE open_values AS
    WITH named AS (
      SELECT *, ${NAME} AS name FROM tag_totals SEMI JOIN open_types USING (type) WHERE strlen(value) <= ${LONGEST_VALUE}
    ),
    split AS (SELECT *, ${WORDS} AS words FROM (SELECT *, ${FOLDED} AS folded FROM named))
    SELECT type, value, works, array_to_string(words, ' ') AS text, substr(value, length(name) + 1) AS dates,
      hash(type, list_sort(words)) AS word_set
    FROM split`)
}

/** The values of a type that have the same words in any order, whatever their dates. */
export async function* groupsOfSameWords(sql: Sql): AsyncGenerator<ValueGroup> {
  await sql.run(`
    CREATE TABLE grouped_values AS
    SELECT type, value, works, word_set FROM open_values
    SEMI JOIN (SELECT word_set FROM open_values GROUP BY ALL HAVING count(*) BETWEEN 2 AND ${LARGEST_GROUP}) USING (word_set)`)
  const {values} = await sql.one<{values: number}>('SELECT count(*) AS values FROM grouped_values')
  const slices = Math.ceil(values / VALUES_IN_SLICE)
  for (let slice = 0; slice < slices; slice++) {
    yield* await sql.all<ValueGroup>(`
      SELECT type, list({value: value, works: works}) AS values
      FROM grouped_values WHERE word_set % ${slices} = ${slice} GROUP BY type, word_set`)
  }
  await sql.run('DROP TABLE grouped_values')
}

/** An edit leaves the start or the end of a name as it was, so each value gets a key for both. `size` counts their letters. */
function keyed(values: string, size: string): string {
  return `
    SELECT type, value, works, text, unnest([hash(base, size, left(text, size)), hash(base, -size, right(text, size))]) AS key
    FROM (SELECT *, hash(type, dates, left(text, 1)) AS base, ${size} AS size FROM open_values WHERE ${values})`
}

/** The right side is held in memory. */
function oneEditApart(rare: string, common: string): string {
  // Many names share a half, such as ` River Valley`. Other cuts rule most of them out, at a small part of the distance's cost.
  const sameOnOneSide = (cut: string): string =>
    `(starts_with(rare.text, left(common.text, ${cut})) OR ends_with(rare.text, substr(common.text, ${cut} + 2)))`
  return `
    SELECT rare.type, rare.value, rare.works, common.value AS kept, common.works AS kept_works, common.text
    FROM (${rare}) rare JOIN (${common}) common USING (key)
    WHERE CASE
      WHEN rare.works > common.works OR rare.text = common.text THEN false
      WHEN ${sameOnOneSide('4')} AND ${sameOnOneSide('greatest(length(common.text) - 5, 0)')}
      THEN damerau_levenshtein(rare.text, common.text) = 1 END`
}

/** Values that are one edit from just one other, which is far commoner or has the same two years. */
export async function nearPairs(sql: Sql): Promise<NearPair[]> {
  // A slip may be a letter longer or shorter, which gives its half one of two sizes.
  const rare = keyed(`works <= ${MOST_WORKS_OF_SLIP}`, '(length(text) - 1) // 2')
  const common = keyed(`works >= ${TIMES_COMMONER.doubledOrSwapped}`, 'length(text) // 2 - unnest([0, 1])')
  const dated = keyed(String.raw`regexp_matches(dates, '\d-\d')`, String(LETTERS_BESIDE_DATES))
  await sql.run(`CREATE TABLE near_pairs AS ${oneEditApart(rare, common)}`)
  await sql.run(`
    CREATE TABLE shared_keys AS
    SELECT key FROM (${dated}) GROUP BY key HAVING count(*) <= ${LARGEST_GROUP} AND min(hash(text)) <> max(hash(text));
    CREATE TABLE dated AS FROM (${dated}) SEMI JOIN shared_keys USING (key);
    INSERT INTO near_pairs ${oneEditApart('FROM dated', 'FROM dated')};
    DROP TABLE dated; DROP TABLE shared_keys`)
  const pairs = await sql.all<NearPair>(`
    SELECT type, {value: value, works: works} AS variant, max({works: kept_works, value: kept}) AS kept
    FROM near_pairs GROUP BY type, value, works HAVING min(text) = max(text)
    ORDER BY max(kept_works) DESC, type, value LIMIT ${MOST_NEAR_PAIRS}`)
  await sql.run('DROP TABLE near_pairs')
  return pairs
}

/** How often each of these words is used over all values of its type, by `TYPE WORD`. */
export async function countWords(
  sql: Sql,
  words: readonly {type: string; word: string}[],
): Promise<Map<string, number>> {
  if (words.length === 0) return new Map()
  await sql.define('doubtful_words', ['type', 'word'], words)
  const rows = await sql.all<{type: string; word: string; uses: number}>(`
    SELECT type, word, sum(works) AS uses
    FROM (SELECT type, works, unnest(string_split(text, ' ')) AS word FROM open_values) SEMI JOIN doubtful_words USING (type, word)
    GROUP BY ALL`)
  return new Map(rows.map(({type, word, uses}) => [`${type} ${word}`, uses]))
}
