import { Environment } from 'dtml';
import { directoryLoader } from 'dtml/node';

const loader = directoryLoader(new URL('templates', import.meta.url));
const environment = new Environment({ loader, timeZone: 'UTC' });

const page = environment.getTemplate('catalogue').render({
  shop: 'Quill & Press',
  updated: new Date('2001-02-03T09:30:00Z'),
  books: [
    { title: 'Middlemarch', year: 1871, price: 12.5 },
    { title: 'Pride & Prejudice', year: 1813, price: 8 },
    { title: 'The <blink> Years', year: 1996, price: 19.99 },
  ],
});
process.stdout.write(page);
