import { compile } from 'dtml';

const list = compile('<dtml-in items sort><li><dtml-var sequence-item capitalize></li></dtml-in>');
const input = document.querySelector('input');

function update() {
  const items = input.value.split(',').map((item) => item.trim());
  document.querySelector('ul').innerHTML = list.render({ items });
}
input.addEventListener('input', update);
update();
