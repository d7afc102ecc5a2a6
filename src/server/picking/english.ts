// What picking knows of English words, beyond the commonest.

export function wordsIn(list: string): Set<string> {
  return new Set(list.trim().split(/\s+/));
}

export const NUMBER_WORD =
  /\d|^(?:zero|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|(?:thir|four|fif|six|seven|eigh|nine)teen|(?:twen|thir|for|fif|six|seven|eigh|nine)ty|hundred|thousand|million|billion)$/;

const SHORT_WORDS =
  wordsIn(`a i ad ah ai am an as at be by do go he hi id if in is it me my no of oh ok on or pm so to tv
  up us vs we`);

/** Whether it looks like the start of a word that was broken off. */
export function isStub(word: string): boolean {
  return /^(?:[a-z]{1,2}|[b-df-hj-np-tv-xz]{3})$/.test(word) && !SHORT_WORDS.has(word);
}

/** Words that any talk is full of, so that they name no topic and make no task clear. */
export const VAGUE = wordsIn(`
  above across against ago ahead almost along already although always among anybody anyone anywhere apart around away
  back behind below beyond cause cos cuz definitely down during either else enough especially etcetera cetera ever every
  everywhere exactly far few forward further hence however indeed inside instead itself kay kinda later least less little
  may myself near neither nobody none nope nor nothing off often once ones onto others otherwise ourselves outside own per
  perhaps plus pretty quite rather several she so somebody somehow someone sometimes somewhat somewhere soon sorta
  themselves therefore though throughout till together towards unless until upon versus via whatever whenever whereas
  wherever whichever whoever whose within without wow yourself yup ooh oops gotta dunno blah hey
  arent couldnt hadnt hasnt havent shouldnt wasnt werent wouldnt hed hes shes heres itd itll thatd thatll theyd theyll
  theyve therell wed whos youd
  allow allows following lose loses add added agree agreed ask asked become becomes believe bring called comes coming consider decide decided depends
  discuss discussed discussing feel felt find found forget gave gets give given gives giving goes gone gotten happen
  happened happening happens having hear heard hope include keep knew known knows leave likes looked looking looks made
  makes making means meant mention mentioned needed needs putting remember saw saying says seeing seem seemed seems seen
  sent show showed shows start started suppose supposed taken takes taking talk talked talking tell thinking told took
  tried trying understand used uses using wait wanted wants went wonder worked works
  actual bad brief open wide basic best better big bigger certain clear cool current different difficult easier easy entire extra fair
  final first fourth full general hard high higher huge important interesting large last long low lower main major
  necessary new next nice normal obvious old original particular perfect possible previous real second separate similar
  simple single small smaller special specific third true useful usual various whole worse wrong
  discussion focus impression note notes amount area aspect aspects bits bunch case cases couple day days end example fact guy guys half hour hours idea ideas
  issue issues kinds lots matter meeting meetings minute minutes moment month months number part parts people person
  place points presentation presentations problem problems question questions reason rest sense side slide slides sorts
  term terms time times today tomorrow type types ways week weeks year years yesterday
`);
