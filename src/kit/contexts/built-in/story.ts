import type {Matcher} from '@tags-bot/sdk'

import type {Definitions} from '../definitions.js'

const FICTION = 'fiction|ficcion|ficcao|fictie|belletristik|narrativa'

/** Adjectives that tell the French and Italian words for a novel from `Roman law`, and `Romance` from the languages. */
const KINDS_OF_ROMAN = [
  '{roman|romans|nouvelles|contes} {francais|francaises|anglais|anglaises|americain|americaines|allemand|russe|espagnol|italien|quebecois|canadien|canadien-francais|latino-americain}',
  '{roman|romans} {policier|policiers|historique|historiques|noir|fantastique|sentimental|psychologique|epistolaire|damour|daventures|despionnage|pour la jeunesse|jeunesse}',
  '{roman|romans} {biographique|biographiques|autobiographique|humoristique|humoristiques|erotique|erotiques|satirique|sentimentaux|noirs|fantastiques|dhorreur|de guerre|a suspense}',
  '{romance|romances} {brasileiro|brasileiros|portugues|ingles|frances|russo|alemao|italiano|americano|norte americano|policial|historico|juvenil}',
  '{historischer|historische|psychologische|literaire|vertaalde|oorspronkelijke} {roman|romans}',
]

const NOT_FICTION: Matcher = {
  // Memoirs and histories are shelved as graphic novels too.
  part: ['{|* }graphic {novels|novel}', 'novela grafica'],
  signal: ['study-heading', 'nonfiction-label'],
  subject: ['{literature and fiction|fiction and literature}'],
  words: [
    '{true|bible|personal|news|success|life|real life|conversion|case|birth|user} stories',
    'true {crime|adventure|ghost|love|war|animal} stories',
    '{in|of|de la|dans la} fiction',
    'fiction writing',
    'narrativa {pessoal|personal|oral|audiovisual|biblica|(retorica)}',
  ],
}

/** The second part of a publisher's path that starts with `Fiction`. A study has `Fiction--Technique` there. */
const SHELVES = [
  'general|literary|classics|historical|romance|fantasy|science fiction|horror|humorous|erotica|westerns|thrillers',
  'suspense|crime|mystery and detective|action and adventure|psychological|women|family life|sagas|christian|religious',
  'coming of age|war and military|political|biographical|dystopian|gothic|lgbtq+|african american|small town and rural',
].join('|')

export const STORY: Definitions = {
  lists: {
    stories: ['fiction', 'stories', 'tales', 'novels', 'novel'],
  },
  signals: {
    'fiction-heading': {
      description: 'a fiction heading',
      match: {
        part: [
          `{${FICTION}|novels|novel|novella|novellas|fictional works|fictional works publication type}`,
          '* {fiction|stories|novels|novel|novellas}',
          '* fiction {(fictional works by one author)|(english)|(french)|(spanish)|(general)|(post c 1945)}',
          'fiction {in english|in french|in spanish|classics|general|and related items|(general)|(fictional works by one author)}',
          '{short stories|stories} {(single author)|in rhyme|without words|for children}',
          // The import turns `Horror tales, American` round, to `American Horror tales`.
          '{|* }{fairy|horror|tall|ghost|gothic|adventure|fantasy} tales',
          '{|* }{bildungsromans|bildungsroman|romans a clef|fables|chick lit|romantasy|ecofiction|whodunits}',
          '{|* }thrillers (fiction)',
          '{kaunokirjallisuus|romaanit|skonlitteratur|skjonnlitteratur|romaner|noveller|deckare|powiesc|beletrystyka|regeny|fiksi}',
          '{powiesc|opowiadania|fiksi|cerita pendek} *',
          'romans, nouvelles{| pour la jeunesse}',
          '{contes de fees|recits dhorreur|recits daventures|histoires damour|histoires pour enfants}',
          '{novela|novelas|cuentos|contos|romanzo|romanzi|racconti|fiabe|fabulas}',
          '{novela|novelas|cuentos|contos|romanzo|romanzi|racconti|ficcion|ficcao} *',
          'narrativa {italiana|espanola|inglese|americana|contemporanea|per ragazzi|juvenil}',
          '{ciencia ficcion|ficcao cientifica|fantascienza}',
          'science fiction {americaine|anglaise|francaise|quebecoise}',
          '{chang|zhong|duan} pian xiao shuo',
          '{fiktionale darstellung|belletristische darstellung|erzahlende literatur|erzahlungen|kurzgeschichten}',
          '{kriminalroman|liebesroman|jugendroman|abenteuerroman|kinderroman|krimi|kriminalromane|liebesromane}',
          '{spionage|fantasy|horror|detektiv|zukunfts|familien|brief|kriegs|wildwest|schauer|entwicklungs}roman',
          '{detective|avonturen|oorlogs|liefdes|spionage|fantasy|familie|streek}romans',
          '{detective|avonturen|oorlogs|liefdes|griezel|kinder}verhalen',
          '{verhalen|korte verhalen|romans en novellen|romans (teksten)|verhalen (teksten)|misdaadromans|sprookjes}',
          ...KINDS_OF_ROMAN,
        ],
        subdivision: ['romans'],
        subject: [
          // A bare `Roman` is as often the adjective, cut from `Pottery, Roman`.
          'stories',
          '{form|format|genre}:{fiction|novel|novella|short story|short stories}',
          'genre:* fiction',
        ],
        words: ['nyt:fiction'],
        except: NOT_FICTION,
      },
    },
    'fiction-alone': {
      description: 'the subject Fiction',
      match: {subject: ['{fiction|ficcion|ficcao|fictie}']},
    },
    'fiction-subdivision': {
      description: 'a topic that is treated in fiction',
      match: {subdivision: ['{fiction|juvenile fiction}']},
    },
    'story-heading': {
      description: 'a heading for fiction, drama, comics or verse',
      match: {
        signal: ['fiction-heading'],
        part: [
          '{farces|masques|melodramas|tragicomedies|limericks|odes|elegies|haiku}',
          '{drama|plays|tragedies|comedies|poetry|poems|verse|sonnets|ballads|nursery rhymes|tales|legends}',
          '* {drama|plays|poetry|poems|verse|sonnets|ballads|tales}',
          '* drama {(tragedy)|(comedy)}',
          '{pieces de theatre|poesie|poesia|poesias|poemas|gedichte|lyrik|gedichten|toneelstukken|theaterstuck}',
          '{poesie|poesia} *',
          '{contes|legendes|leyendas|lendas|marchen}',
          '{comic books|comics|manga|graphic novels|graphic novel|comics and graphic novels}',
          '* {comic books|comics|graphic novels}',
          '{bandes dessinees|historietas|historias em quadrinhos|quadrinhos|fumetti|stripverhalen|novela grafica}',
        ],
        words: ['({dramatic|poetic} works by one author)'],
        subject: ['{form|format}:{play|drama|poetry|poem|comic|graphic novel|manga}'],
        except: {signal: ['study-heading', 'nonfiction-label'], words: ['{in|and|of} {drama|poetry|comics}']},
      },
    },
    'story-label': {
      description: 'a heading that only a story itself carries, never a study of one',
      match: {
        subdivision: [`{${FICTION}|drama|poetry|novela|romans|romans, nouvelles}`],
        heading: [`fiction, {${SHELVES}}`],
        part: [
          '{juvenile|childrens|young adult} fiction',
          '{ficcion|novela} juvenil',
          '{fiktionale|belletristische} darstellung',
        ],
        words: ['({fictional|dramatic|poetic} works by one author)', 'nyt:fiction'],
        subject: ['form:{novel|novella|play}'],
        with: {signal: ['story-heading']},
      },
    },
  },
}
