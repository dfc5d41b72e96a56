import {realpath} from 'node:fs/promises'

import type {Vocabulary} from '../../kit/vocabulary.js'
import {type InstalledPack, joinVocabularies} from './installed.js'
import {type PackHead, readPackHead} from './pack-head.js'

export interface Candidate {
  head: PackHead
  /** The installed packs' types and tags, with the candidate's. */
  vocabulary: Vocabulary
}

/** Reads the pack in `root` as if it were installed beside these packs, in place of any copy of itself. */
export async function readCandidate(root: string, installed: readonly InstalledPack[]): Promise<Candidate> {
  const [head, realRoot] = await Promise.all([readPackHead(root), realpath(root)])
  const others: {now: InstalledPack; then: PackHead}[] = []
  for (const pack of installed.toSorted((a, b) => a.problems.length - b.problems.length)) {
    if (pack.packageName === head.packageName || (await realpath(pack.root)) === realRoot) continue
    // Read anew, as its problems may be a clash with the copy that the candidate replaces.
    others.push({now: pack, then: await readPackHead(pack.root, undefined, pack.cacheDir)})
  }
  const vocabulary = joinVocabularies([...others.map(({then}) => then), head])
  if (head.problems.length > 0) return {head, vocabulary}

  // A pack that extends a type is joined after the one that defines it, so the clash shows on its side.
  for (const {now, then} of others) {
    for (const {cause} of now.problems.length === 0 ? then.problems : []) {
      head.problems.push({
        file: head.manifest?.vocabulary ?? 'package.json',
        place: head.manifest?.vocabulary ? '/types' : '/tagsBot',
        cause: `it clashes with the installed pack ${then.name}, where ${cause}`,
        cure: `Change this pack's vocabulary, or update or uninstall ${then.packageName}.`,
      })
    }
  }
  return {head, vocabulary}
}
