/** The lines of a listing, once they are trimmed. */

/** `brightness 0x00980900 (int) : ...`; older releases print no id. */
export const CONTROL_LINE = /^([^\s=]+) (?:(0x[0-9a-f]{8}) )?\(([a-z][a-z0-9-]{1,30})\) :(.*)$/i;
export const MENU_ITEM = /^(\d{1,9}):(?:\s+(.*))?$/;
export const READ_ERROR = /^error -?\d+ getting (?:ext_)?ctrl ?(.*)$/;
export const HEADING = /^[A-Z][\w ,./&-]{0,40} Controls$/;
/** The start of the rest of a control's line. */
export const FIELD = /^(min|max|step|default|value|flags|dims|elems|type)=|^\[\d+\]/;
/** What is left of a control's line whose start or whose fields are missing. */
export const FRAGMENT =
  /\b(default|value)=-?\d|\bmin=\S+ max=|^\w+ (0x0[0-9a-f]{0,7}( \(\w*\)?)?|\((int|bool|menu)\)?)[ :]{0,9}[a-z]{0,7}(…|\.\.\.|[>$])?$/;

/** Where a remark of the person who pasted a line begins. */
export const REMARK = /\s(?:<[-=<]|[-=]+>|#(?!\d)|\/\/|\/\*|--\s|[;*!^]+(?:\s|$))|[←⬅👈]|<--/u;

/** The kernel keeps a camera's name and a menu's label in 32 bytes. */
export const LONGEST_NAME = 31;
