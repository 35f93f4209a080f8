// Each engine, set up to escape HTML and to keep what it has compiled.
// `prepare` takes `{ page, ...parts }` and gives a function from data to text.
import { Environment } from 'dtml';
import { Eta } from 'eta/core';
import Handlebars from 'handlebars';
import { Liquid } from 'liquidjs';
import Mustache from 'mustache';
import nunjucks from 'nunjucks';

/** `minijinja` is that package, which each runtime loads in its own way. */
export function createEngines(minijinja) {
  return [
    { name: 'floor', title: 'Hand-written', prepare: () => (source) => source },
    {
      name: 'dtml',
      title: 'dtml',
      prepare(templates, isAsync) {
        const env = new Environment({ templates });
        return (source) => {
          const page = env.compile(source);
          return isAsync ? (data) => page.renderAsync(data) : (data) => page.render(data);
        };
      },
    },
    {
      name: 'eta',
      title: 'Eta',
      needsEval: true,
      prepare(templates, isAsync) {
        const eta = new Eta({ autoTrim: false });
        for (const [name, source] of Object.entries(templates))
          eta.loadTemplate(`@${name}`, source);
        return (source) => {
          const page = eta.compile(source, { async: isAsync });
          return isAsync ? (data) => eta.renderAsync(page, data) : (data) => eta.render(page, data);
        };
      },
    },
    {
      name: 'handlebars',
      title: 'Handlebars',
      needsEval: true,
      prepare(templates) {
        const handlebars = Handlebars.create();
        for (const [name, source] of Object.entries(templates)) {
          handlebars.registerPartial(name, handlebars.compile(source));
        }
        return (source) => handlebars.compile(source);
      },
    },
    {
      name: 'nunjucks',
      title: 'Nunjucks',
      language: 'jinja',
      needsEval: true,
      prepare(templates) {
        const loader = { getSource: (path) => ({ src: templates[path], path }) };
        const env = new nunjucks.Environment(loader, { autoescape: true });
        return (source) => {
          const page = nunjucks.compile(source, env);
          return (data) => page.render(data);
        };
      },
    },
    {
      name: 'mustache',
      title: 'Mustache',
      prepare: (templates) => (source) => {
        const writer = new Mustache.Writer();
        return (data) => writer.render(source, data, templates);
      },
    },
    {
      name: 'liquid',
      title: 'LiquidJS',
      prepare(templates, isAsync) {
        const liquid = new Liquid({ templates, outputEscape: 'escape', cache: true });
        return (source) => {
          const page = liquid.parse(source);
          return isAsync
            ? (data) => liquid.render(page, data)
            : (data) => liquid.renderSync(page, data);
        };
      },
    },
    {
      name: 'minijinja',
      title: 'minijinja-js',
      language: 'jinja',
      prepare(templates) {
        // It escapes the templates whose names end in `.html`.
        const env = new minijinja.Environment();
        const add = (name, source) =>
          env.addTemplate(`${name}.html`, source.replace(/include "(\w+)"/g, 'include "$1.html"'));
        for (const [name, source] of Object.entries(templates)) add(name, source);
        return (source) => {
          add('page', source);
          return (data) => env.renderTemplate('page.html', data);
        };
      },
    },
  ];
}
