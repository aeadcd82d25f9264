/* Each argument is one input. calc.log is the standard error of

     bison -t calc.y && cc calc.tab.c && ./a.out '1 + 2 + 30;' '1 + ; 2;' '1 / 0;' '1; q 2' \
       'x' 'b' '1 c 2;' '#;' '+'
*/
%locations
%token NUM "a (whole) number"
%printer { fprintf(yyo, "%d", $$); } NUM
%left '+' '/'
%code {
#include <stdio.h>
#include <stdlib.h>
static char *text, *next;
static int yylex(void);
static void yyerror(const char *message) { fprintf(stderr, "%s\n", message); }
}
%%
list: item | list item ;
item: e ';'
    | e error ';'
    | '#' error ';'
    | 'q'      { if (*next) YYACCEPT; }
    | 'x'      { if (!*next) YYABORT; }
    | 'b'      { if (*next) YYABORT; else YYACCEPT; }
    ;
e: NUM
 | e '+' e
 | e '/' e     { if (!$3) { yyerror("division by zero"); YYERROR; } }
 | e 'c' clear
 ;
clear: %empty  { if (*next) yyclearin; } | '!' ;
%%
static int yylex(void) {
  while (*next == ' ') next++;
  int token = *next;
  yylloc.first_column = next - text + 1;
  if (token >= '0' && token <= '9') yylval = strtol(next, &next, 10), token = NUM;
  else if (token) next++;
  yylloc.last_column = next - text + 1;
  return token;
}
int main(int count, char **words) {
  for (yydebug = 1; (text = next = *++words);) yyparse();
}
