WORDS_A_MINUTE = 200

def count_words(texts):
    return sum([len(text.split()) for text in texts])

def minutes(words):
    return max(1, (words + WORDS_A_MINUTE - 1) // WORDS_A_MINUTE)
