// Decodes Windows-1252, and judges whether the result is plausible: any bytes decode as something.

/** Bytes 0x80 to 0x9F. Some versions of Node's TextDecoder take them for control characters. */
const HIGH = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** The letters beyond ASCII of the languages that the code page was made for. */
const ALPHABETS = [
  'äöüßé',
  'àâæçéèêëîïôœùûüÿ',
  'áéíóúñüºª',
  'áàâãçéêíóôõúüºª',
  'àèéìíòóùúçïü',
  'åäöæøéšž',
  'áéíóúýþæöðø',
  'õäöüšž',
];

/** Bytes that the code page leaves undefined, and UTF-8 inside a file that is not all UTF-8. */
const NEVER = /[\x81\x8d\x8f\x90\x9d]|[ÂÃ][\xa0-\xbf€‚ƒ„†‡ˆ‰Š‹ŒŽ˜™š›œžŸ]|â€|â‚¬/;

/** A symbol or a capital inside a word, where other code pages have their letters. */
const ODD_SPELLING =
  /\p{L}[‚„†‡ˆ‰‹“”˜¡¢£¤¥¦§¨¬¯±²³¶¸¹¼½¾¿÷]\p{L}|\p{Ll}[À-ÞŠŒŽŸ]|[‚ƒ„†‡ˆ‰]\P{ASCII}{2}/u;

export function decodeWindows1252(bytes: Uint8Array): string {
  let text = '';
  for (let start = 0; start < bytes.length; start += 8192) {
    text += String.fromCharCode(...bytes.subarray(start, start + 8192));
  }
  return text.replace(/[\x80-\x9f]/g, (char) => HIGH.charAt(char.charCodeAt(0) - 0x80));
}

function isLikelyWord(word: string): boolean {
  const letters = word.toLowerCase().match(/[^\p{ASCII}\P{L}µ]/gu) ?? [];
  const covers = (alphabet: string) => letters.every((letter) => alphabet.includes(letter));
  return ALPHABETS.some(covers) && !ODD_SPELLING.test(word);
}

/** The line that shows `text` to be another encoding misread as Windows-1252, if one does. */
export function firstUnlikelyLine(text: string): number | undefined {
  const lineAt = (index: number) => text.slice(0, index).split(/\r\n?|\n/).length;
  const never = text.search(NEVER);
  if (never >= 0) return lineAt(never);

  const words = [...text.matchAll(/[a-z\P{ASCII}]+/giu)].filter(([word]) =>
    /\P{ASCII}/u.test(word),
  );
  const unlikely = words.filter(([word]) => !isLikelyWord(word));
  // A foreign name or a typo may turn up in any text.
  return unlikely.length * 4 > words.length ? lineAt(unlikely[0]?.index ?? 0) : undefined;
}
