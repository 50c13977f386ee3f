// Names the entries as users import them, and groups the main one by job.
import { Comment, CommentTag, Converter, ReflectionKind } from 'typedoc';

/** In the order of `entryPoints`. */
const PATHS = ['', '/simd', '/math', '/compile', '/plugin', '/testing'];

const GROUPS = {
  arena: 'Arenas, views and cursors',
  types: 'Layouts',
  algorithms: 'Algorithms',
  containers: 'Containers',
  sentinels: 'Strings and sentinels',
  parallel: 'Threads',
};

function groupByFolder(entry) {
  for (const child of entry.children) {
    const [, folder] = /.*src[\\/](\w+)/.exec(child.sources[0].fullFileName);
    const comment = child.comment ?? child.signatures?.[0].comment ?? new Comment();
    comment.blockTags.push(new CommentTag('@group', [{ kind: 'text', text: GROUPS[folder] ?? 'Other' }]));
  }
}

export function load(app) {
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    const entries = project.getChildrenByKind(ReflectionKind.Module);
    for (const [index, entry] of entries.entries()) entry.name = `flatarena${PATHS[index]}`;
    const [main] = entries;
    // These names exist for generated declaration files.
    for (const alias of main.children.filter(({ name }) => name.endsWith('Instance'))) project.removeReflection(alias);
    groupByFolder(main);
  });
}
