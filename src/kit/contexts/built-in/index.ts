import type {Definitions} from '../definitions.js'
import {AUDIENCE} from './audience.js'
import {CLASSES} from './classes.js'
import {EDITIONS} from './editions.js'
import {FORM} from './form.js'
import {GENRE_NAMES} from './genres.js'
import {NONFICTION} from './nonfiction.js'
import {STORY} from './story.js'
import {STUDY} from './study.js'

/** Lists, signals and contexts that every pack can name, so that no pack has to work out anew what fiction is. */
export const BUILT_IN_DEFINITIONS: readonly Definitions[] = [
  STORY,
  STUDY,
  NONFICTION,
  AUDIENCE,
  GENRE_NAMES,
  CLASSES,
  FORM,
  EDITIONS,
]
