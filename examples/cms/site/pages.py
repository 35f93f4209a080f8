##title=The folders and documents in this one that have a title: the newest first, then by title
found = [each for each in context.objectValues(['Folder', 'DTML Document']) if each.title]
found.sort(key=lambda each: each.title.lower())
found.sort(key=lambda each: float(each.getProperty('written', 0)), reverse=True)
return found
