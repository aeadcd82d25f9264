/* A desk calculator with `error` rules, to show how Yacc recovers. */

%token NUM "number" NAME "identifier"
%left '+' '-'
%left '*' '/'

%%

lines: %empty
     | lines line
     ;

line: sum ';'
    | NAME '=' sum ';'
    | error ';'
    ;

sum: sum '+' sum
   | sum '-' sum
   | sum '*' sum
   | sum '/' sum
   | '(' sum ')'
   | '(' error ')'
   | NUM
   | NAME
   ;
