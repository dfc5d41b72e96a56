import {existsSync} from 'node:fs'
import {readdir} from 'node:fs/promises'
import {join} from 'node:path'

import {codeOf, describeProblem, fileError, TagsBotError} from '../../errors.js'
import {readJson} from '../../input/text/document.js'
import {Format} from '../../schemas/format.js'
import type {CheckoutTag, CheckoutVocabulary} from '../../schemas/generated/checkout-vocabulary.js'

/** The tags of a checkout of Open Library's tags repository, by the name of their type's folder. */
export type Checkout = ReadonlyMap<string, readonly CheckoutTag[]>

const format = new Format<CheckoutVocabulary>('checkout-vocabulary')

async function readTags(file: string): Promise<CheckoutTag[]> {
  const {tags} = format.check(await readJson(file), file)
  const slugs = new Set<string>()
  for (const [position, {slug}] of tags.entries()) {
    if (slugs.has(slug)) {
      const problem = {file, place: `/tags/${position}`, cause: `the slug "${slug}" is used twice`, cure: 'Remove one.'}
      throw new TagsBotError('INVALID_FILE', describeProblem(problem))
    }
    slugs.add(slug)
  }
  return tags
}

/** `folder` is the repository, or its tag_types folder. */
export async function readCheckout(folder: string): Promise<Checkout> {
  const root = existsSync(join(folder, 'tag_types')) ? join(folder, 'tag_types') : folder
  const names = await readdir(root).catch((error: unknown) => {
    if (codeOf(error) === 'ENOTDIR') return []
    throw fileError('read', root, error)
  })
  const checkout = new Map<string, CheckoutTag[]>()
  for (const name of names.sort()) {
    const file = join(root, name, 'vocabulary.json')
    if (existsSync(file)) checkout.set(name, await readTags(file))
  }
  if (checkout.size > 0) return checkout
  throw new TagsBotError(
    'NOT_A_CHECKOUT',
    `${folder} is not a checkout of the tags repository: it has no tag_types/TYPE/vocabulary.json.\nName the folder of a clone of https://github.com/Open-Book-Genome-Project/tags, or its tag_types folder.`,
  )
}
