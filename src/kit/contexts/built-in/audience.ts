import type {Definitions} from '../definitions.js'

export const AUDIENCE: Definitions = {
  signals: {
    'juvenile-heading': {
      description: 'a heading for young readers',
      match: {
        words: [
          '{juvenile|young adult|childrens} {fiction|nonfiction|non fiction|literature|stories|poetry|drama|plays|books}',
          '{pour la jeunesse|pour enfants|litterature de jeunesse|litterature jeunesse}',
          '{ficcion|ficcao|novela|literatura|poesia} {juvenil|infantil|infantojuvenil|infanto juvenil}',
          '{cuentos infantiles|contos infantis}',
          '{letteratura|libri|narrativa} per {ragazzi|bambini|linfanzia}',
          '{kinderbuch|jugendbuch|kindersachbuch|jugendsachbuch|jugendroman|bilderbuch|kinderliteratur|jugendliteratur}',
          '{kinderboeken|jeugdboeken|prentenboeken|jeugdliteratuur}',
          'picture books',
        ],
        // `Jazz--History and criticism--Juvenile literature` is a study, but one for children.
        except: {signal: ['study-heading'], except: {pattern: [', juvenile literature$']}},
      },
    },
  },
}
