// Compiles the JSON Schemas to plain functions, so that no command has to load ajv's compiler.
import { readFileSync, writeFileSync } from 'node:fs';
import Ajv from 'ajv';
import standaloneCode from 'ajv/dist/standalone/index.js';
import { compileVendors } from './compile-vendors.js';

function compile(schemaFile, pointer, output, options) {
  const ajv = new Ajv({
    ...options,
    allowUnionTypes: true,
    strictTypes: false,
    unicode: false,
    logger: false,
    code: { source: true, esm: true },
  });
  ajv.addSchema(JSON.parse(readFileSync(schemaFile, 'utf8')), 'schema');
  const code = standaloneCode(ajv, { validate: `schema${pointer}` })
    // ajv gathers the errors of a $ref by copying all the earlier ones, which takes quadratic time.
    .replace(/vErrors\.concat\(([\w.]+)\)/g, '($1.forEach((each) => vErrors.push(each)), vErrors)');
  writeFileSync(output, code);
}

export function compileSchemas() {
  compile('schemas/profile.schema.json', '', 'src/profile/validate-profile.generated.js', {
    allErrors: true,
    messages: false,
  });
  compile(
    'schemas/output.schema.json',
    '#/definitions/shownCamera',
    'src/camera/described/validate-description.generated.js',
    {},
  );
  compile('schemas/vendor.schema.json', '', 'src/camera/vendor/validate-vendor.generated.js', {
    allErrors: true,
    messages: false,
  });
  compileVendors();
}
