import {existsSync} from 'node:fs'
import {join} from 'node:path'

import {Low} from 'lowdb'
import {JSONFile} from 'lowdb/node'

import {fileError} from '../errors.js'
import {readJson} from '../input/document.js'
import {Format} from '../schemas/format.js'
import type {RunManifest} from '../schemas/generated/run.js'

export const MANIFEST_FILE = 'run.json'
export const CHECKPOINT_FILE = 'checkpoint.json'
export const REJECTS_FILE = 'rejects.jsonl'
export const APPROVAL_FILE = 'approval.json'
export const LOG_FILE = 'run.log'
export const RUN_FOLDER_VERSION = '1.0'

/** The names that a run gives its proposal files, in either format. */
export const PROPOSAL_FILE = /^(proposals-\d+\.jsonl(\.gz)?|OL\d+W\.json)$/

const manifestFormat = new Format<RunManifest>('run')

export async function readManifest(folder: string): Promise<RunManifest | undefined> {
  const path = join(folder, MANIFEST_FILE)
  return existsSync(path) ? manifestFormat.check(await readJson(path), path) : undefined
}

/** Replaces a small JSON file in one step, so that a crash leaves either the old or the new one. */
export async function saveState(path: string, state: object): Promise<void> {
  try {
    await new Low(new JSONFile<object>(path), state).write()
  } catch (error) {
    throw fileError('write', path, error)
  }
}
