// The .fit language, described for users in docs/language.md.
//
// compiler/syntax/statements.cpp cuts the tokens into statements and drops the line ends that only continue one, so
// each statement is parsed alone and a mistake in one does not hide those in the next. No decision needs more than
// two tokens of look-ahead, which keeps parsing linear.
grammar Fit;

statement: (param | constant | let | function | imports | require | derive | data | fit) EOF;

param: PARAM name IN range (COMMA? WITH? attribute)*;
attribute: RESOLUTION sum | unit;
constant: CONST name (EQUAL expression (PLUS_MINUS sd=sum)? | IN range) unit?;
let: LET name EQUAL expression;
function: FN name OPEN (arguments+=name (COMMA arguments+=name)*)? CLOSE EQUAL expression;
imports: IMPORT module (COMMA module)*;
module: name | TEXT;
require: REQUIRE expression;
derive: DERIVE name EQUAL expression unit?;
unit: UNIT TEXT;

data: DATA name FROM (TEXT | TABLE) settings? OPEN_BLOCK (item (separator item?)*)? CLOSE_BLOCK;
item: WHERE expression | LABEL column | binding;
binding: name (EQUAL value=sum ((PLUS_MINUS | WITHIN) bar=sum)? | IN range);

fit: FIT name (COLON equation | OPEN_BLOCK equation (separator equation?)* CLOSE_BLOCK) settings?;
equation: left=sum (EQUAL right=sum)?;  // a density has one side

separator: NEWLINE | SEMICOLON | COMMA;
settings: WITH setting (COMMA setting)*;
setting: name sum?;

// What `hullfit eval` takes: a formula, and "x=[1,2]".
formula: expression EOF;
assignment: name (EQUAL | IN) sum EOF;

expression: operands+=conjunction (operators+=OR operands+=conjunction)*;
conjunction: operands+=negation (operators+=AND operands+=negation)*;
negation: nots+=NOT* comparison;
comparison: operands+=sum (operators+=(LESS | LESS_EQUAL | EQUAL | GREATER_EQUAL | GREATER) operands+=sum)*;
sum: operands+=product (operators+=(PLUS | MINUS) operands+=product)*;
product: operands+=factor (operators+=(TIMES | DIVIDE) operands+=factor)*;
// Every recursion passes through this rule, so the parser limits nesting by counting it.
factor: signs+=(PLUS | MINUS)* primary (suffix=POWER exponent=factor | suffix=PERCENT)?;
primary
  : NUMBER | TEXT | QUOTED_COLUMN | COLUMN_NUMBER
  | name (OPEN (operands+=expression (COMMA operands+=expression)*)? CLOSE)?
  | OPEN operands+=expression (COMMA operands+=expression)? CLOSE
  | range
  | IF operands+=expression THEN chosen=sum ELSE otherwise=sum  // the last branch takes all it can
  ;
range: OPEN_RANGE lo=sum COMMA hi=sum CLOSE_RANGE;

column: name | QUOTED_COLUMN | COLUMN_NUMBER;
name: NAME | PARAM | CONST | LET | FN | IMPORT | REQUIRE | DERIVE | DATA | FIT | FROM | LABEL | RESOLUTION | UNIT;

// The code tests token types by range, so the order of the groups below, and their first and last members, matter.

// Words that begin a statement, and are ordinary names anywhere else.
PARAM: 'param';
CONST: 'const';
LET: 'let';
FN: 'fn';
IMPORT: 'import';
REQUIRE: 'require';
DERIVE: 'derive';
DATA: 'data';
FIT: 'fit';

// Other words that may be names.
FROM: 'from';
LABEL: 'label';
RESOLUTION: 'resolution';
UNIT: 'unit';

// Reserved words. A statement cannot end in one of these, nor in an operator.
IN: 'in';
WITH: 'with';
WITHIN: 'within';
WHERE: 'where';
IF: 'if';
THEN: 'then';
ELSE: 'else';
AND: 'and';
OR: 'or';
NOT: 'not';

// Operators.
PLUS_MINUS: '+-' | '+/-' | '\u00B1';
PLUS: '+';
MINUS: '-' | '\u2212';
TIMES: '*' | '\u00D7' | '\u00B7' | '\u22C5';
DIVIDE: '/';
POWER: '^' | '**';
LESS: '<';
LESS_EQUAL: '<=' | '\u2264';
EQUAL: '=';
GREATER_EQUAL: '>=' | '\u2265';
GREATER: '>';
COLON: ':';
COMMA: ',';

SEMICOLON: ';';
PERCENT: '%';
OPEN: '(';
CLOSE: ')';
OPEN_RANGE: '[';
CLOSE_RANGE: ']';
OPEN_BLOCK: '{';
CLOSE_BLOCK: '}';

NAME: [\p{L}_] [\p{L}\p{M}_0-9\u2080-\u2089]*;
NUMBER: ([0-9]+ ('.' [0-9]*)? | '.' [0-9]+) ([eE] [-+\u2212]? [0-9]+)?;
TABLE: '"""' .*? '"""';
TEXT: '"' ~["\n]* '"';
QUOTED_COLUMN: '`' ~[`\n]* '`';
COLUMN_NUMBER: '$' ([0-9]+ | 'row');
NEWLINE: '\n' ([ \t\n] | COMMENT)*;
SPACE: [ \t\f\u00A0\u2009\u202F]+ -> skip;
COMMENT: '#' ~[\n]* -> skip;

// No rule accepts these. They let every mistake reach the parser, which knows its context.
UNCLOSED_TABLE: '"""';
UNCLOSED_QUOTE: '"' ~["\n]* | '`' ~[`\n]*;
FOREIGN_OPERATOR: '==' | '!=' | '<>' | '&&' | '||' | '//' | '/*' | '=>' | '=<' | ':=';
STRAY: .;
