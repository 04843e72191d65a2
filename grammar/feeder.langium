// The syntax of a .feeder file. The parser, the lexer's table, completion and highlighting all follow from it: see
// docs/contributing/language.md.
//
// Every text parses. The parts of a statement are optional here, and whatever does not fit ends up in `stray`, so that
// the reader can say what is wrong in the engineer's words and a broken line never affects the next.
// Properties and units are data, which each statement's own file declares.
grammar Feeder

entry Model:
    (statements+=Statement | EOL)*;

Statement:
    Header | Source | Bus | Branch | Conductor | Device | Control | Profile | Horizon | Limit | Allow | Hold | Minimize
    | Dropped | Include | Unknown;

type Element = Branch | Device;
type Named = Element | Conductor | Profile;

Header:
    keyword='feeder' title=NAME? properties+=Property* stray=Stray?;

Source:
    keyword='source' name=BUS? properties+=Property* stray=Stray?;

Bus:
    keyword='bus' name=BUS? properties+=Property* stray=Stray?;

Branch:
    keyword=('line' | 'ltc' | 'transformer') name=NAME? from=BUS? ('->' to=BUS?)?
    properties+=Property* stray=Stray?;

Conductor:
    keyword='conductor' name=NAME? properties+=Property* stray=Stray?;

Device:
    keyword=('load' | 'shunt' | 'capacitor' | 'pv' | 'battery' | 'generator') name=NAME? ('at' bus=BUS?)?
    properties+=Property* stray=Stray?;

Control:
    keyword=('regcontrol' | 'capcontrol' | 'invcontrol') device=[Element:NAME]? properties+=Property* stray=Stray?;

Profile:
    keyword='profile' name=NAME? ('=' list=List? | 'from' path=PATH?)? properties+=Property* stray=Stray?;

Horizon:
    keyword='horizon' properties+=Property* stray=Stray?;

Limit:
    keyword='limit'
    (subject=('voltage' | 'moves' | 'switchings' | 'import' | 'export') (number=NUMBER (range?='..' high=NUMBER?)? unit=UNIT?)?)?
    ( preposition='at' (loads?='loads' | buses+=BUS (commas+=',' buses+=BUS?)*)?
    | preposition='on' (elements+=[Element:NAME] (commas+=',' elements+=[Element:NAME]?)*)?
    )?
    stray=Stray?;

Allow:
    keyword='allow' (existing?='existing' violations?='violations'?)? stray=Stray?;

Hold:
    keyword='hold'
    ( all?='all' kind=('taps' | 'capacitors' | 'inverters' | 'pv' | 'batteries' | 'generators')?
    | elements+=[Element:NAME] (commas+=',' elements+=[Element:NAME]?)*
    )?
    stray=Stray?;

Minimize:
    keyword='minimize' (terms+=Term (operators+=('+' | '-') terms+=Term?)*)? stray=Stray?;

Term:
    factors+=(NUMBER | NAME) (stars+='*' factors+=(NUMBER | NAME)?)*;

Dropped:
    keyword='dropped' what=NAME? stray=Stray?;

// The further paths are those of tables that make one feeder together.
Include:
    keyword='include' (path=PATH (commas+=',' tables+=PATH?)*)? properties+=Property* stray=Stray?;

Unknown:
    keyword=UNKNOWN stray=Stray?;

// A key alone is a flag, such as `open`. The key decides which kind of statement `target` may name.
Property:
    key=KEY '='
    ( number=NUMBER (range?='..' high=NUMBER?)? unit=UNIT?
    | list=List unit=UNIT?
    | target=[Named:REFERENCE]
    | text=NAME
    )?
    | key=NAME;

List:
    {infer List} '[' (numbers+=NUMBER ','?)* closed?=']'?;

Stray returns string:
    (NAME | REFERENCE | KEY | NUMBER | UNIT | UNCLOSED | '=' | '->' | '..' | ',' | '[' | ']' | '+' | '-' | '*')+;

// What a word is depends on where it stands: `line` and `007` may be names. The lexer takes a word for a keyword, a
// number, a bus or a path only where the rules above expect one. These patterns give the usual shape of each.
terminal EOL: /\r\n?|\n/;
terminal KEY: /[^\s"=,\[\]]+(?=[ \t]*=)/;
terminal NUMBER: /[+-]?(\d+(\.\d+)?|\.\d+)([eE][+-]?\d+)?/;
terminal NAME: WORD;
terminal BUS: WORD /(?![ \t]*=)/;
terminal PATH: /"[^"\r\n]*"|[^\s"=,\[\]]+/;
terminal REFERENCE: /(?<==[ \t]*)/ WORD;
terminal UNIT: /[^\s\d"=,\[\]][^\s"=,\[\]]*/;
terminal UNCLOSED: /"[^"\r\n]*/;
terminal UNKNOWN: /\S+/;
terminal fragment WORD: /"(\\.|[^"\\\r\n])*"|[^\s"=,\[\]]+/;

hidden terminal SPACE: /[ \t]+/;
hidden terminal LINE_COMMENT: /\/\/[^\r\n]*/;
hidden terminal BLOCK_COMMENT: /\/\*[\s\S]*?\*\//;
