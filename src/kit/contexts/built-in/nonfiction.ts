import type {Definitions} from '../definitions.js'

/** The first parts of publishers' subject paths that hold no fiction. */
const SHELVES = [
  'antiques and collectibles|biography and autobiography|body, mind and spirit|business and economics|crafts and hobbies',
  'family and relationships|foreign language study|games and activities|health and fitness|house and home',
  'language arts and disciplines|self-help|sports and recreation|study aids|technology and engineering|true crime',
].join('|')

/** These are topics too, so they count only in a path that ends as publishers' paths do. */
const ONE_WORD_SHELVES = [
  'architecture|art|computers|cooking|education|gardening|history|law|mathematics|medical|music|nature|performing arts',
  'pets|philosophy|photography|political science|psychology|reference|religion|science|social science|travel',
].join('|')

const PAPERS = 'blank|lined|unlined|ruled|dotted|graph'

export const NONFICTION: Definitions = {
  signals: {
    'nonfiction-label': {
      description: 'a subject that says nonfiction',
      match: {
        words: [
          '{|nyt:|form:|genre:}{nonfiction|non fiction}',
          '{no ficcion|nao ficcao|non fictie|sachbuch|sachbucher|kindersachbuch|jugendsachbuch|saggistica}',
        ],
        except: {words: ['fiction and {nonfiction|non fiction}', '{nonfiction|non fiction} {novel|novels}']},
      },
    },
    'treatise-heading': {
      description: 'a heading for a field of scholarship',
      match: {
        words: [
          '{philosophy|philosophie|filosofia|ethics|metaphysics|logic|epistemology|theology|theologie|teologia}',
          '{political science|economics|sociology|mathematics|physics|chemistry|biology|jurisprudence}',
          '{theory of knowledge|knowledge, theory of}',
        ],
        except: {signal: ['story-heading'], words: ['in fiction']},
      },
    },
    'blank-book-heading': {
      description: 'a heading for a blank book',
      match: {part: ['{blank books|blank book|blank journals|stationery items|diaries (blank books)}']},
    },
    'written-book-heading': {
      description: 'a form heading that only a book with a text has',
      match: {subdivision: ['{diaries|correspondence}'], part: ['{textbooks|biography|juvenile literature}']},
    },
    'blank-book-title': {
      description: 'a title that announces a blank book',
      field: 'title',
      match: {
        words: [
          `{${PAPERS}} {journal|notebook|note book|notepad|diary|sketchbook}`,
          '{lined|ruled|graph} {paper|pages}',
          '{writing|composition|gratitude|bullet|prayer|gift|password} {journal|notebook|logbook|log book}',
          '{notebook journal|journal notebook|notebook, journal|journal, notebook|notebook and journal|journal and notebook}',
          '{college ruled|wide ruled|dot grid|composition book|blank comic book|blank recipe book}',
          '{journal|notebook|diary|book|pages} to write in',
          '{daily|weekly|monthly|academic|undated} planner',
          '{notebook|journal|sketchbook} for {fans|lovers|kids|girls|boys|women|men|writers|writing}',
          '{notizbuch|carnet de notes|cuaderno de notas|libreta de notas}',
        ],
        pattern: [
          '\\b(?:notebook|journal|planner|sketchbook)\\b.*\\b(?:\\d{2,3} (?:\\w+ )?pages|\\d(?:\\.5)? ?x ?(?:9|10|11)\\b)',
        ],
        except: {subdivision: ['a {novel|novella|story|mystery|romance|thriller}']},
      },
    },
    'nonfiction-heading': {
      description: 'a heading for a kind of nonfiction',
      match: {
        signal: ['nonfiction-label'],
        heading: [`{${SHELVES}}`, `{${ONE_WORD_SHELVES}}, general`, 'travel, special interest'],
        words: ['nyt:{advice|business books}'],
        part: [
          '{biography|biographies|autobiography|autobiographies|memoir|memoirs|personal narratives|interviews}',
          '{congresses|case studies|statistics|catalogs|exhibitions|directories|guidebooks|genealogy|atlases}',
          '{dictionaries|encyclopedias|handbooks, manuals|textbooks|cookbooks|popular works|problems, exercises}',
          '{laboratory manuals|amateurs manuals|examinations, questions|outlines, syllabi|law and legislation}',
          '{biographie|congres|dictionnaires|guides, manuels|ouvrages de vulgarisation|etudes de cas|statistiques}',
          'ouvrages {documentaires|de reference}',
          '{biografia|biografias|congresos|congressos|diccionarios|dicionarios|manuales|estadisticas|estatisticas}',
          '{biografie|congressi|dizionari|manuali|biografieen|congressen|woordenboeken|leerboeken|handboeken}',
          '{autobiographie|kongress|worterbuch|lehrbuch|ratgeber|aufsatzsammlung|handbuch|einfuhrung}',
          '{kochbuch|reisefuhrer|kookboeken|reisgidsen|livres de cuisine|libros de cocina}',
        ],
        subject: ['{form|format|genre}:{biography|autobiography|memoir|textbook|cookbook|reference}'],
        except: {signal: ['story-label']},
      },
    },
  },
}
