##title=Refuse to edit what is no page: acquisition also leads to /edit/save and /style.css/edit
if context.meta_type not in ('Folder', 'DTML Document'):
    raise NotFound('only pages can be edited.')
