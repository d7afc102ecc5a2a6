// The turns of phrase by which people decide, promise, ask and move on.

export interface Cues {
  decision: RegExp;
  /** Decisions that take two sentences: one names the matter, and another settles it. */
  settling?: { proposal: RegExp; assent: RegExp; verdict: RegExp };
  /** The speaker takes something on. */
  promise: RegExp;
  /** Is a promise only if it names a day, since "I'll start" mostly steers the meeting. */
  datedPromise?: RegExp;
  /** The speaker asks someone else to. */
  request: RegExp;
  /** Something is to be done, by nobody in particular. */
  task: RegExp;
  /** Follows the name of someone who is to do something. */
  assignment: RegExp;
  /** Work that is done after a meeting. A promise of anything else needs a day, or it is only suggested. */
  errand: RegExp;
  /** Words that are a decision as often as not, and so make only a suggestion. */
  leaning?: RegExp;
  /** Hands out work when said as a meeting closes, and describes things when said before. */
  handOut?: RegExp;
  /** Makes a sentence a guess, a denial or a quotation. */
  doubt: RegExp;
  /** Weakens a sentence to a suggestion. */
  hedge?: RegExp;
  /** Talk about the meeting itself. */
  procedure: RegExp;
  /** Looks back at an earlier meeting. */
  recap: RegExp;
  opensTopic: RegExp;
  closesTopic: RegExp;
}

/** Any of the phrases, as whole words. */
function anyOf(...phrases: string[]): RegExp {
  return new RegExp(`(?<![\\p{L}'])(?:${phrases.join('|')})(?![\\p{L}'])`, 'iu');
}

const ADVERB = '(?:(?:also|just|then|definitely|still|now|all|finally|quickly|probably|first|briefly|again) )?';
/** What people do while they talk, or cannot promise to do. */
const NO_DEED = `(?!${ADVERB}(?:not|never|be(?! \\w+ing)|say|admit|bet|see|tell (?:you|us)|think|know|feel|like|have|need|guess|hear|imagine|understand|remember|believe|mean|agree|explain|repeat|go(?! and| ahead| back and)|start|begin|show|speak about|talk about|describe|present|introduce|discuss|draw|skip|stop|leave|let|wait|come|open|close|list|mention|assume|presume|get (?:to|an?|the|it|your)|give (?:it|an?)|I|we|you)\\b)`;
const DEED = `${NO_DEED}\\p{L}+`;
const ERRAND =
  '(?:(?:have|get) [^,.]{1,40} (?:ready|done|sent|finished|signed|fixed|booked)|tell(?! you)|send|e-?mail|mail|forward|circulate|distribute|share(?! \\w+ screen)|post|publish|upload|submit|file|write|draft|document|prepare|call|phone|ring|ping|contact|invite|remind|notify|ask|(?:talk|speak) (?:to|with)|meet with|reach out|follow up|get back to|chase|book|schedule|arrange|organi[sz]e|order|renew|pay|sign|hire|fix|repair|update|revise|finish(?! up with)|finali[sz]e|complete|review|check|test|verify|confirm|investigate|research|look into|find out|(?:be )?work(?:ing)? (?:together )?on|set up|install|deploy|migrate|merge|implement|create|build|collect|gather|handle|own|take care of|sort out|put together|put [^,.]{1,40} (?:folder|drive|wiki|report|calendar))';
const WE_WILL = `(?:let's|we'll|we will|we(?:'re| are) (?:going to|gonna)) ${ADVERB}`;
const CHOOSE = '(?:go (?:with|for|ahead with)|stick (?:with|to)|drop|cancel|postpone|switch to|launch|ship|hire)';

export const CUES: Record<string, Cues> = {
  en: {
    decision: anyOf(
      `(?:we|team|board|I(?! (?:\\w+ )?agreed))(?:'ve|'re| have| has| had| are)? ${ADVERB}(?:(?:decided|agreed|voted|opted) (?:to|that|on|for|against|not|we)|settled on|chose|chosen|approved)`,
      `we ${ADVERB}agree (?:to|that|on)`,
      `(?:it|that|this)(?:'s| is| was| has been) ${ADVERB}(?:decided|agreed|settled|approved|final)`,
      '(?:the|our|final) (?:decision|verdict) is|decision(?=:)|(?:have|made|reached) (?:a|our) decision(?=, )|^(?:agreed|decided)(?=[,:])',
      `${WE_WILL}${CHOOSE}|motion (?:carries|passes)`,
      `we(?:'re| are) ${ADVERB}(?:going (?:with|for|ahead with)|sticking (?:with|to)|keeping|dropping|cancell?ing|postponing|switching to)`,
    ),
    leaning: anyOf(
      `${WE_WILL}(?:use|keep|make (?:it|the)|include|move(?! on)|push|leave out|target|sell|not (?:use|have|include))`,
      `we (?:should|have to|want to|need to|can|just) ${ADVERB}${CHOOSE}|we (?:won't|don't) (?:use|need|include)`,
      '(?:the|our) plan is|we selected|we(?: have|.ve) chose',
    ),
    settling: {
      proposal: anyOf(
        `(?:let's|we should|why don't we|shall we|how about we) (?!start|begin|move on|look|talk|discuss|get started|wrap)${DEED}`,
        'I (?:suggest|propose|recommend|vote|move that)',
      ),
      assent: anyOf(
        "^(?:(?:yes|yeah|ok|okay),? )?(?:agreed|I agree|sounds good|good idea|(?:that )?works for me|fine by me|let's do (?:it|that)|seconded|deal)",
      ),
      verdict: anyOf(
        "(?:that|it)(?:'s| is) (?:settled|decided)|that settles it|(?:have|made|reached) (?:a|our) decision|decision made",
      ),
    },
    promise: anyOf(
      `I(?:'ll| will| shall|(?:'m| am) (?:going to|gonna)| promise to) ${ADVERB}(?:have to |try (?:to|and) )?${DEED}`,
      `(?:I can|I need to|I have to|let me) ${ADVERB}${ERRAND}`,
      `I(?:'ll| will) (?:have|get)(?= [^,.]{1,40} (?:ready|done|sent|finished|signed|fixed|booked))|I can take(?= (?:the|on|over) )|leave (?:it|that) (?:to|with) me`,
    ),
    datedPromise: anyOf(`I(?:'ll| will|(?:'m| am) (?:going to|gonna)) ${ADVERB}(?:start|begin|get|let|open|close)`),
    request: anyOf(
      `(?<!(?:how|what|where|why|when) (?:\\w+ )?)(?:can|could|would|will) you (?:please )?${DEED}`,
      `(?:I need|I'd like|I want) you to ${DEED}`,
      `please ${ERRAND}|please make sure`,
    ),
    task: anyOf(
      'action (?:item|point)s?(?=:| is| for)|to-?do(?=:)|next steps? (?:is|are)',
      `(?:we|someone|somebody)(?:'ll| will)? ${ADVERB}(?:needs? to|ha(?:ve|s) to|must|should) ${ADVERB}${ERRAND}`,
      `we(?:'ll| will) ${ADVERB}${ERRAND}`,
    ),
    assignment: new RegExp(
      `^(?:'ll| will| is (?:going to|gonna)| needs to| has to| agreed to|,? you'll|,? you will|, please) ${ADVERB}${DEED}`,
      'iu',
    ),
    errand: anyOf(
      `(?:\\p{L}+'ll|will|shall|gonna|(?:going|needs?|ha(?:ve|s)|you|agreed|promise) to|I can|let me|you|please|must|should) ${ADVERB}(?:try (?:to|and) |go (?:ahead |back )?and )?${ERRAND}`,
      'action (?:item|point)s?|to-?do(?=:)',
    ),
    handOut: anyOf(
      `(?<!(?:it|that|this|which) ?)(?:'ll|will|(?:'re|are|is) (?:going to|gonna)|have to) (?:be )?(?:work(?:ing)? (?:together )?on|look(?:ing)? (?:into|at))`,
    ),
    doubt: anyOf(
      "maybe|perhaps|might|what if|^(?:(?:and|but|so|then),? )?(?:if|when|unless)|if (?:we|I|it|they)(?:'\\w+)?|whether|suppose|imagine|let's say|for (?:example|instance)|not sure|don't (?:think|know)|dunno|not yet|haven't|otherwise|usually|(?:every|next|each) time (?:I|we)|one day",
      "(?:says?|said|saying|was like|thought),? (?:that )?(?:I|we)(?:'ll|'m| will| need)?|(?:have|need|going) to (?:decide|agree)|(?:the|a) \\w+ (?:that|which) (?:I|we)(?:'ll|'m|'re| will)",
    ),
    hedge: anyOf(
      "probably|hopefully|I (?:guess|hope|think(?! we should))|or something|sort of|kind of|^(?:because|'?cause|cuz)|because we|I (?:have|need) to",
      // What is to be sent or asked was said in another sentence.
      '(?:ask|check)(?: him| her| them)?(?=\\W*$)|(?:send|put|check|fix|write|(?:work|working) on|look into) (?:you )?(?:it|that|this|them)(?! (?:\\w+ )?(?:by|today|tomorrow|next|week|afternoon|evening))',
    ),
    procedure: anyOf(
      '(?:share|see) (?:my|the|your) screen|hear me|(?:next|this|previous|last|first) slide|hand (?:it )?over|walk (?:you|us) through|(?:keep|make) (?:it|this) (?:short|brief|quick)|(?:on|you.re) mute|unmute',
      "agenda|(?:this|today's) meeting|(?:next|another) meeting (?:is |starts )?in \\w+ minutes|(?:my|your|three|the next) presentations?|(?:take|taking) (?:the |a )?(?:minutes|notes?)|whiteboard|smartboard|minutes left|we(?: have|'ve got) \\w+ minutes|(?:going|like) to (?:present|show you)|I present",
      "(?:I'll|I will|I'm going to|I'm gonna|we'll|we will|we're going to|we're gonna|let's|let me) (?:\\w+ )?(?:(?:talk|speak) about|tell you|show you|describe|present|go (?:over|through|round)|start (?:again )?(?:with|by|off)|move on|wrap|discuss|have a look)",
    ),
    recap: anyOf(
      '(?:last|previous|earlier|first) (?:meeting|time|call|session)|(?:decided|agreed|discussed)[^,.]{0,20} (?:last \\w+|earlier|before|previously|yesterday)',
      "(?:as|like|what|since) we(?:'ve| have| had)? (?:already )?(?:agreed|decided|said|discussed)|(?:already|previously) (?:decided|agreed)",
    ),
    opensTopic: anyOf(
      "mov(?:e|ing) (?:on|along)|go on to|next (?:item|topic|point|thing|up|one|is|on)|(?:what|who)(?:'s| is) next|(?:my|your|the) turn|over to you|brings (?:us|me) to|turn(?:ing)? to",
      "let's (?:now )?(?:talk|discuss|look|have a look|start|go|get|hear|switch)|(?:going to|gonna|like to|want to|wanted to|wanna|I'll|I will) (?:talk|speak|tell you|present|discuss|bring up)",
      '(?:another|other|second|third|last) (?:topic|item|subject)|agenda|^(?:(?:okay|ok|alright|um|uh|well|so|and),? )+(?:now|next)|^next',
    ),
    closesTopic: anyOf(
      "thanks?|that's (?:it|all|about it|everything)|anything else|any (?:other |more )?(?:questions|thoughts|comments)|enough (?:about|on|of)|off-?line",
    ),
  },
  de: {
    decision: anyOf('beschlossen|entschieden|vereinbart|geeinigt|wir nehmen|wir bleiben bei'),
    promise: anyOf(
      'ich (?:werde|kümmere|übernehme|schicke|sende|schreibe|kläre|prüfe)',
      '(?:übernehme|kümmere|schicke) ich',
    ),
    request: anyOf('(?:kannst|könntest) du|(?:können|könnten) Sie bitte'),
    task: anyOf('wir müssen noch|nächster Schritt'),
    assignment: /^ (?:übernimmt|kümmert sich|schickt)/iu,
    doubt: anyOf('vielleicht|eventuell|falls|ob|nicht|nichts'),
    errand: /kümmer|übern[ei]|schick|sende|schreib|klär|prüf|anruf|bestell|buch|vorbereit|erstell|aktualisier/iu,
    procedure: anyOf('Tagesordnung|Folien?|meinen Bildschirm|hört ihr mich|hören Sie mich'),
    recap: anyOf('letzte[ns]? (?:Mal|Woche|Sitzung|Treffen|Meeting|Besprechung)|wie (?:besprochen|vereinbart)'),
    opensTopic: anyOf('nächste[nrs]? (?:Punkt|Thema)|kommen wir zu[mr]?|weiter (?:mit|zu[mr]?)|als Nächstes'),
    closesTopic: anyOf("danke|vielen Dank|noch Fragen|das war's"),
  },
  fr: {
    decision: anyOf("(?:avons|a|est|c'est) (?:décidé|convenu|validé|choisi)|on part sur|la décision est"),
    promise: anyOf("je (?:vais|m'occupe|m'en occupe|me charge|m'en charge)|j'enverrai|j'envoie"),
    request: anyOf('(?:peux|pourrais)-tu|(?:pouvez|pourriez)-vous|tu peux'),
    task: anyOf('il faudra|prochaine étape'),
    assignment: /^ (?:va |s'occupe|se charge)/iu,
    doubt: anyOf('peut-être|si|pas'),
    errand: /occupe|charge|envo[iy]|enverr|écri|rédig|appel|contact|prépar|vérifi|réserv|command|corrig|à jour/iu,
    procedure: anyOf("ordre du jour|diapos?|diapositives?|mon écran|m'entendez|vais vous (?:montrer|présenter|parler)"),
    recap: anyOf('dernière (?:fois|réunion)|semaine dernière|comme convenu'),
    opensTopic: anyOf('(?:point|sujet) suivant|prochain (?:point|sujet)|passons|on passe (?:à|aux?)|parlons'),
    closesTopic: anyOf("merci|d'autres questions|c'est tout"),
  },
  es: {
    decision: anyOf('hemos (?:decidido|acordado)|decidimos|acordamos|queda (?:decidido|aprobado)|la decisión es'),
    promise: anyOf('voy a|me encargo|me ocupo|enviaré|prepararé|haré'),
    request: anyOf('puedes|podrías'),
    task: anyOf('hay que|próximo paso'),
    assignment: /^ (?:va a |se encarga|enviará)/iu,
    doubt: anyOf('quizás?|tal vez|si|no'),
    errand: /encarg|ocup|env[ií]|mand|escrib|redact|llam|contact|prepar|revis|reserv|pedir|arregl|actualiz/iu,
    procedure: anyOf(
      'orden del día|diapositivas?|mi pantalla|me (?:oís|oyen|escuchan)|voy a (?:hablar de|mostrar|explicar)',
    ),
    recap: anyOf('última (?:vez|reunión)|reunión (?:anterior|pasada)|semana pasada|como acordamos'),
    opensTopic: anyOf('siguiente (?:punto|tema)|pasemos|pasamos al?|hablemos|otro tema'),
    closesTopic: anyOf('gracias|alguna pregunta|eso es todo'),
  },
};
