##title=This object's own paragraphs, in order
return [
    {'key': key, 'text': text}
    for key, text in context.propertyItems()
    if key.startswith('paragraph_')
]
