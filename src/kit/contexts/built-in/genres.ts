import type {Definitions} from '../definitions.js'

/** Before `romance`, these make it the genre, and not the languages or any novel in Portuguese. */
const KINDS_OF_ROMANCE = [
  'contemporary|modern|historical|regency|victorian|highland|paranormal|fantasy|gothic|dark|erotic|sports|military|medical|mafia',
  'billionaire|small town|second chance|new adult|young adult|teen|ya|adult|christian|inspirational|amish|clean|sweet|holiday',
  'christmas|western|cowboy|suspense|science fiction|sci fi|time travel|vampire|werewolf|shifter|monster|alien|office|workplace',
  'hockey|college|bully|age gap|slow burn|reverse harem|interracial|multicultural|steamy|spicy|forbidden|rockstar|biker|royal',
  'gay|lesbian|sapphic|queer|lgbt|lgbtq|lgbtq+|transgender|bisexual|m m|mm|f f|ff|dystopian|category|harlequin',
].join('|')

const GENRES =
  'romance|fantasy|mystery|thriller|horror|science fiction|sci fi|suspense|adventure|crime|humor|historical'

export const GENRE_NAMES: Definitions = {
  lists: {
    'romance-kinds': [`{${KINDS_OF_ROMANCE}}`],
    'age-bands': ['{young adult|ya|y a|teen|teenage|middle grade|mg|tween|new adult|juvenile|childrens|kids}'],
  },
  signals: {
    'genre-list': {
      description: 'a list of genres in one subject',
      match: {
        heading: [`{${GENRES}}`],
        with: {subdivision: [`{${GENRES}}`]},
        // A shop's department offers a choice: `Mystery, Thriller & Suspense`, `Science fiction, fantasy, magic`.
        except: {words: ['{and|magic|films|games|history|criticism}', 'science fiction, fantasy']},
      },
    },
    'genre-name': {
      description: 'the name of a genre that only stories have',
      match: {
        signal: ['genre-list'],
        part: [
          '{|* }{sci fi|scifi|thriller|thrillers|technothriller|technothrillers|space opera|space operas}',
          '{@romance-kinds} {romance|romances}',
          '{@age-bands} {romance|fantasy|mystery|mysteries|horror|suspense|adventure|historical|dystopian|dystopia|paranormal}',
          '* {contemporary|historical|paranormal} romance',
          '{cozy|cosy|murder|historical|locked room|paranormal|culinary} {mystery|mysteries}',
          '{epic|urban|dark|high|low|heroic|historical|cozy|portal|romantic|contemporary|young adult|ya|adult|paranormal|progression|erotic} fantasy',
          '{cosmic|body|folk|gothic|psychological|supernatural|young adult|lgbtq|extreme} horror',
          '{romantic|psychological|domestic} suspense',
          '{rom com|romcom|romantic comedy|litrpg|grimdark|isekai|xianxia|wuxia|sword and sorcery|splatterpunk|westerns}',
          '{whodunnit|police procedural|police procedurals|women sleuths|amateur sleuth|amateur sleuths|cozies|gialli}',
          '{thrillers|mystery|thriller} and suspense',
          '{crime and mystery|mystery and detective|* mystery and detective|love and romance|choose your own adventure}',
          '{|* }{mystery|fantasy} series',
          '{cosy crime|cozy crime|nordic noir|scandi noir|tartan noir|science fiction and fantasy, fantasy}',
          '{fantascienza|sciencefiction|psychothriller|politthriller|spannungsroman}',
        ],
        heading: [
          '{romance|fantasy|horror}, {general|contemporary|historical|modern|regency|epic|series|paranormal|suspense|gothic|adult|anthologies|time travel}',
          'mystery, {suspense|detective}',
          '{books|kindle store|kindle ebooks}, romance',
        ],
        subject: [`genre:{|* }{${GENRES}|western|westerns|gothic|detective|love story|ghost story|romantic comedy}`],
        except: {
          signal: ['study-heading'],
          words: ['{film|films|cinema|television|games|motion pictures|true|music}'],
          subject: ['genre:{humor|* humor|adventure|crime}'],
        },
      },
    },
  },
}
