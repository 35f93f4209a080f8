// The environment in which a site's templates and scripts are compiled.
import { Environment, type EnvironmentOptions, type Loader, type Template } from 'dtml';
import { syntaxOf } from '../extensions.js';
import { settle } from './calls.js';
import { type Catalog, type Item, Shelf, type SourceFile } from './catalog.js';
import { isText, typeOfName } from './content-types.js';
import { Converters } from './converters.js';

/** No object can have this name, and to `isNamed` it is a path, so no visitor can either. */
const BROKEN = '/broken.dtml';

export class Templates {
  readonly environment: Environment;
  readonly converters: Converters;

  /** `libraries` has the products' scripts, for `import`. */
  constructor(
    readonly options: EnvironmentOptions,
    readonly catalog: Catalog,
    libraries: Loader | undefined,
  ) {
    // Components and imports go by path. Any other name that gets this far is missing.
    const loader: Loader = (name) => {
      if (!syntaxOf(name) && !isText(typeOfName(name) ?? '')) return undefined;
      const shelf = new Shelf(catalog);
      return settle(() => {
        const file = shelf.file(name.normalize());
        return file ? { source: catalog.text(file), name: file.path } : libraries?.(name);
      }) as ReturnType<Loader>;
    };
    this.environment = new Environment({ ...options, loader });
    this.converters = new Converters(options);
  }

  /** Whether the environment may have `name`. It is asked last, and must not lose to a visitor. */
  readonly isNamed = (name: string): boolean => {
    const { globals, templates = {}, scripts = {} } = this.options;
    const isGlobal = globals instanceof Map ? globals.has(name) : globals && name in globals;
    const isPath = syntaxOf(name) !== undefined || typeOfName(name) !== undefined;
    return isGlobal || isPath || Object.hasOwn(templates, name) || Object.hasOwn(scripts, name);
  };

  compile(item: Item, file: SourceFile): Template {
    item.template ??= this.#compile(file);
    return item.template;
  }

  #compile(file: SourceFile): Template {
    try {
      return this.environment.compile(this.catalog.text(file), {
        name: file.path,
        syntax: file.syntax,
      });
    } catch (error) {
      // A broken page fails when it is rendered, and not in every menu that lists it.
      const fail = () => {
        throw error;
      };
      const options = { name: file.path, syntax: 'html', defaults: { [BROKEN]: fail } } as const;
      return this.environment.compile(`<dtml-call ${BROKEN}>`, options);
    }
  }
}
