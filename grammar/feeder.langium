// Every text parses. The parts of a statement are optional here, and whatever does not fit ends up in `stray`, so that
// the reader can say what is wrong in the engineer's words and a broken line never affects the next.
// Properties and units are data: see server/src/language/vocabulary.
grammar Feeder

entry Model:
    (statements+=Statement | EOL)*;

Statement:
    Branch | Device | Declaration | Profile | Horizon | Limit | Minimize | Include | Header | Unknown;

Header:
    keyword='feeder' title=NAME? properties+=Property* stray=Stray?;

Declaration:
    keyword=('source' | 'bus' | 'conductor') name=NAME? properties+=Property* stray=Stray?;

Branch:
    keyword=('line' | 'ltc' | 'transformer') name=NAME? from=NAME? ('->' to=NAME?)?
    properties+=Property* stray=Stray?;

Device:
    keyword=('load' | 'shunt' | 'capacitor' | 'pv' | 'battery') name=NAME? ('at' bus=NAME?)?
    properties+=Property* stray=Stray?;

Profile:
    keyword='profile' name=NAME? ('=' list=List? | 'from' path=NAME?)? properties+=Property* stray=Stray?;

Horizon:
    keyword='horizon' properties+=Property* stray=Stray?;

Limit:
    keyword='limit' subject=('voltage' | 'moves')?
    (number=NUMBER (range?='..' high=NUMBER?)? unit=UNIT?)?
    (preposition=('at' | 'on') (loads?='loads' | targets+=NAME (commas+=',' targets+=NAME?)*)?)?
    stray=Stray?;

Minimize:
    keyword='minimize' (terms+=Term (operators+=('+' | '-') terms+=Term?)*)? stray=Stray?;

Term:
    factors+=(NUMBER | NAME) (stars+='*' factors+=(NUMBER | NAME)?)*;

Include:
    keyword='include' path=NAME? stray=Stray?;

Unknown:
    keyword=UNKNOWN stray=Stray?;

// A key alone is a flag, such as `open`.
Property:
    key=KEY '=' (number=NUMBER (range?='..' high=NUMBER?)? unit=UNIT? | list=List unit=UNIT? | text=NAME)? | key=NAME;

List:
    {infer List} '[' (numbers+=NUMBER ','?)* closed?=']'?;

Stray returns string:
    (NAME | KEY | NUMBER | UNIT | UNCLOSED | '=' | '->' | '..' | ',' | '[' | ']' | '+' | '-' | '*'
    | 'at' | 'on' | 'from' | 'loads')+;

// What a word is depends on where it stands: `line` and `007` may be names. The scanner in
// server/src/language/syntax decides that, and the parser sees only the kinds. These patterns give the shape of each.
terminal EOL: /\r\n?|\n/;
terminal KEY: /[^\s"=,\[\]]+(?=[ \t]*=)/;
terminal NUMBER: /[+-]?(\d+(\.\d+)?|\.\d+)([eE][+-]?\d+)?/;
terminal NAME: /"(\\.|[^"\\\r\n])*"|[^\s"=,\[\]]+/;
terminal UNIT: /[^\s\d"=,\[\]][^\s"=,\[\]]*/;
terminal UNCLOSED: /"[^"\r\n]*/;
terminal UNKNOWN: /\S+/;

hidden terminal SPACE: /[ \t]+/;
hidden terminal LINE_COMMENT: /\/\/[^\r\n]*/;
hidden terminal BLOCK_COMMENT: /\/\*[\s\S]*?\*\//;
