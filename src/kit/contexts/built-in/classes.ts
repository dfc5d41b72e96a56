import type {Definitions} from '../definitions.js'

/** National libraries put letters before a Dewey number for their own literature, and others `j` for the young. */
const DEWEY = '^(?:[abcjy]|nz|sa)? ?'
/** Parsed text has a part break where the number was cut by a slash. */
const POINT = '(?:\\.|, )'
const DEWEY_CRITICISM = `${DEWEY}8(?:\\d\\d[\\d., ]*09|[1-8]0${POINT}9)`
/** The Library of Congress adds `B` to the number of a life, so `823/.8 B` is a novelist's life and no novel. */
const DEWEY_LIFE = '\\d(?: \\(?(?:b|92|bio|biog)\\)?|b)(?: (?:dc)? ?\\d\\d)?$'
/** Public libraries shelve fiction under a word, with a section before it and the author's letters after: `LP FIC SMI`. */
const FICTION_SHELF = '^(?:(?:j|y|ya|lp|lt|pb)(?:, | )?)?(?:fic|fict|fiction|f|sf|mys|myst)(?:,? [a-z][a-z\\d.]*){0,2}$'

export const CLASSES: Definitions = {
  signals: {
    'dewey-fiction': {
      description: 'a Dewey number for fiction',
      field: 'dewey_number',
      match: {
        pattern: [
          `${DEWEY}(?:8[1-5]3|863|869${POINT}3|839${POINT}(?:[17]|31|36|8[12])3|891${POINT}(?:7|8[56]|55|4[34])3|892${POINT}[47]3|894${POINT}(?:35|511|541)3|895${POINT}[167]3)`,
          FICTION_SHELF,
        ],
        except: {pattern: [DEWEY_CRITICISM, DEWEY_LIFE]},
      },
    },
    'dewey-nonfiction': {
      description: 'a Dewey number outside literature',
      field: 'dewey_number',
      match: {
        // Left out: children's reading, folklore, school readers, comics, and the stage and screen.
        pattern: [
          `${DEWEY}(?:(?!028|398|4\\d8${POINT}6|741${POINT}[56]|79[12])(?:[0-79]\\d\\d|80[1379])(?!\\d)|8[1-8]0${POINT}9)`,
          // After a number without the slash, a lone letter may be the author's initial.
          `${DEWEY}8\\d\\d, [\\d, ]*${DEWEY_LIFE}`,
          // Before a number, B is Brazil's letter.
          '^(?:b|92|bio|biog)(?: [a-z][^,]*)?$',
        ],
      },
    },
    'dewey-literature': {
      description: 'a Dewey number for literature',
      field: 'dewey_number',
      match: {
        pattern: [`${DEWEY}(?:8[1-9]\\d|398${POINT}2|741${POINT}5)`, FICTION_SHELF],
        subject: ['{e|pb}{| *}'],
        except: {pattern: [DEWEY_CRITICISM, DEWEY_LIFE]},
      },
    },
    'lc-fiction': {
      description: 'a Library of Congress class for fiction',
      field: 'lc_classifications',
      match: {pattern: ['^pz ?(?:[1347]|8(?!\\.3))(?!\\d)']},
    },
    'lc-nonfiction': {
      description: 'a Library of Congress class outside literature',
      field: 'lc_classifications',
      match: {
        // Left out: folklore, unclassed books, scores, cartoons, utopias and religious stories.
        pattern: ['^(?!gr|mlc|m ?\\d|nc ?1[3-7]\\d\\d|hx ?81[01]|bv ?45[17])(?:[b-hj-nq-vz][a-z]{0,2}|p|p[cdf]) ?\\d'],
        // Catalan literature is classed with the language.
        except: {pattern: ['^pc ?39\\d\\d']},
      },
    },
    'lc-criticism': {
      description: 'a Library of Congress number for a work about an author',
      field: 'lc_classifications',
      match: {pattern: ['^p[qrst] ?\\d[\\d.]* ?[a-y]\\d+ ?z(?:4[6-9]|[5-9])']},
    },
    'lc-literature': {
      description: "a Library of Congress class for an author's works",
      field: 'lc_classifications',
      match: {pattern: ['^p[qrstz] ?\\d'], except: {signal: ['lc-criticism']}},
    },
  },
}
