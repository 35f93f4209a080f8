##title=Delete a paragraph
##parameters=key
if key not in [each['key'] for each in context.paragraphs()]:
    raise NotFound('that paragraph has already been deleted.')

context.manage_delProperties([key])
context.REQUEST.RESPONSE.redirect(context.absolute_url() + '/edit?done=deleted', status=303)
