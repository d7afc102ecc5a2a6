// The turns of phrase by which people decide, promise and ask.

export interface Cues {
  decision: RegExp;
  /** Decisions that take two sentences: one names the matter, and another settles it. */
  settling?: { proposal: RegExp; assent: RegExp; verdict: RegExp };
  /** The speaker takes something on. */
  promise: RegExp;
  /** The speaker asks someone else to. */
  request: RegExp;
  /** Something is to be done, by nobody in particular. */
  task: RegExp;
  /** Follows the name of someone who is to do something. */
  assignment: RegExp;
  /** Makes a sentence a guess, a denial, or talk about the meeting itself. */
  doubt: RegExp;
}

/** Any of the phrases, as whole words. */
function anyOf(...phrases: string[]): RegExp {
  return new RegExp(`(?<![\\p{L}'])(?:${phrases.join('|')})(?![\\p{L}'])`, 'iu');
}

const ADVERB = '(?:(?:also|just|then|definitely|still|now|all|finally|quickly|probably) )?';
const NO_DEED = `(?!${ADVERB}(?:not|never|be(?! \\w+ing)|say|admit|bet|see|tell you|think|know|feel|like|have an?|need|guess|hear|imagine|understand|remember|believe|mean|agree|explain|repeat|go (?:first|next|on)|start (?:with|by|off))\\b)`;
const DEED = `${NO_DEED}\\p{L}+`;
const TAKING_ON =
  '(?:take|do|handle|send|write|draft|own|ask|check|call|email|prepare|book|fix|update|set up|look into|follow up|reach out|put together|pick)';

export const CUES: Record<string, Cues> = {
  en: {
    decision: anyOf(
      `(?:we|they|team|board|I)(?:'ve|'re| have| has| had| are)? ${ADVERB}(?:decided|agreed|settled on|chose|chosen|approved|voted|opted)`,
      `we ${ADVERB}agree (?:to|that|on)`,
      `(?:it|that|this)(?:'s| is| was| has been) ${ADVERB}(?:decided|agreed|settled|approved|final)`,
      '(?:the|our|final) (?:decision|plan|verdict) is|decision(?=:)|(?:have|made|reached) (?:a|our) decision(?=, )|^(?:agreed|decided)(?=[,:])',
      "(?:let's|we'll|we will|we(?:'re| are)(?: going to| gonna)?) (?:go(?:ing)? (?:with|for|ahead)|stick(?:ing)? (?:with|to)|keep(?:ing)?|drop(?:ping)?|cancel(?:ling)?|postpon(?:e|ing)|switch(?:ing)? to|launch|ship|hire)",
      "(?:let's|we'll|we will) (?:move(?! on)|push|use|make it)|motion (?:carries|passes)",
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
      `I(?:'ll| will| shall|(?:'m| am) (?:going to|gonna)| promise to) ${DEED}`,
      `(?:I can|I need to|I have to|let me) ${ADVERB}${TAKING_ON}`,
      'leave (?:it|that) (?:to|with) me',
    ),
    request: anyOf(
      `(?:can|could|would|will) you (?:please )?${DEED}`,
      `(?:I need|I'd like|I want) you to ${DEED}`,
      `please ${TAKING_ON}|(?:please )?make sure (?:you|to)|you(?:'ll| will|'re gonna|'re going to) be working on`,
    ),
    task: anyOf(
      'action (?:item|point)s?(?=:| is| for)|to-?do(?=:)|next steps? (?:is|are)',
      `(?:we|someone|somebody) ${ADVERB}(?:needs? to|ha(?:ve|s) to|must|should|will) ${TAKING_ON}`,
    ),
    assignment: new RegExp(`^(?:'ll| will| is going to| needs to| has to| agreed to|,? you'll|, please) ${DEED}`, 'iu'),
    doubt: anyOf(
      "maybe|perhaps|might|what if|^(?:(?:and|but|so),? )?if|if (?:we|I)|whether|suppose|for example|not sure|don't (?:think|know)|not yet|haven't",
      '(?:share|see) (?:my|the|your) screen|hear me|next slide|hand (?:it )?over|walk (?:you|us) through|(?:keep|make) (?:it|this) (?:short|brief|quick)|(?:un)?mute',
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
  },
  fr: {
    decision: anyOf("(?:avons|a|est|c'est) (?:décidé|convenu|validé|choisi)|on part sur|la décision est"),
    promise: anyOf("je (?:vais|m'occupe|m'en occupe|me charge|m'en charge)|j'enverrai|j'envoie"),
    request: anyOf('(?:peux|pourrais)-tu|(?:pouvez|pourriez)-vous|tu peux'),
    task: anyOf('il faudra|prochaine étape'),
    assignment: /^ (?:va |s'occupe|se charge)/iu,
    doubt: anyOf('peut-être|si|pas'),
  },
  es: {
    decision: anyOf('hemos (?:decidido|acordado)|decidimos|acordamos|queda (?:decidido|aprobado)|la decisión es'),
    promise: anyOf('voy a|me encargo|me ocupo|enviaré|prepararé|haré'),
    request: anyOf('puedes|podrías'),
    task: anyOf('hay que|próximo paso'),
    assignment: /^ (?:va a |se encarga|enviará)/iu,
    doubt: anyOf('quizás?|tal vez|si|no'),
  },
};
