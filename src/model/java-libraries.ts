const rewriteAs = (what: string): string => `Write its ${what} as @RequestMapping classes`;

/** By the name of a class, or of a servlet that a Java container declares by itself. */
const libraries: readonly (readonly [RegExp, string])[] = [
  [
    /^((javax|jakarta)\.ws\.rs|(org\.glassfish|com\.sun)\.jersey|org\.jboss\.resteasy|org\.apache\.(cxf\.jaxrs|wink))\./,
    `is JAX-RS, which needs a JVM. ${rewriteAs('resources')}`,
  ],
  [
    /^((javax|jakarta)\.faces|com\.sun\.faces|org\.apache\.myfaces)\.|^Faces ?Servlet$/,
    `is JSF, which needs a JVM. ${rewriteAs('beans')} with views`,
  ],
  [
    /^org\.springframework\.web\.servlet\./,
    `is Spring MVC, which needs a JVM. ${rewriteAs('controllers')}`,
  ],
  [/^org\.apache\.struts2?\./, `is Struts, which needs a JVM. ${rewriteAs('actions')}`],
  [
    /^(java|javax|jakarta|org\.springframework)\./,
    'is a Java class that Foyer does not have. Write a class of your own that does its work',
  ],
];

/** What to tell someone whose file names a part of Java or of a well-known Java framework. */
export function adviceOnJava(name: string): string | undefined {
  const advice = libraries.find(([pattern]) => pattern.test(name))?.[1];
  return advice && `"${name}" ${advice}, and remove this name from the file.`;
}
