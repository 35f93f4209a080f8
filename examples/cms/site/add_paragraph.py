##title=Add a paragraph
##parameters=text
context['_require_page']()
if not same_type(text, '') or not text.strip():
    raise BadRequest('a paragraph needs some text.')

# Every change raises the revision, so no key is used twice, not even after a deletion.
context.manage_addProperty('paragraph_%d' % context.getRevision(), text.strip(), 'text')
context.REQUEST.RESPONSE.redirect(context.absolute_url() + '/edit?done=added', status=303)
