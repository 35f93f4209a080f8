##title=Save the title and the paragraphs
##parameters=revision, title
context['_require_page']()
if revision != context.getRevision():
    raise Conflict(
        'this page has changed since you opened it, so nothing was saved. '
        'Go back to copy your text, then reload the editor.')

form = context.REQUEST.form
changes = {each['key']: form.get(each['key'], each['text']) for each in context.paragraphs()}
context.manage_changeProperties(changes, title=title)
context.REQUEST.RESPONSE.redirect(context.absolute_url() + '/edit?done=saved', status=303)
