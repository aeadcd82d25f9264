/* Each argument is one input. split.log is the standard error of

     bison -t split.y && cc split.tab.c && ./a.out 'axz' 'axx' 'b;' 'c;'
*/
%glr-parser
%code {
#include <stdio.h>
static char *next;
static int yylex(void) { return *next ? *next++ : 0; }
static void yyerror(const char *message) { fprintf(stderr, "%s\n", message); }
}
%%
s: p 'x' 'y' | q 'x' 'z' | p ';' %dprec 1 | q ';' %dprec 2 | r ';' | t ';' ;
p: 'a' | 'b' ;
q: 'a' | 'b' ;
r: 'c' ;
t: 'c' ;
%%
int main(int count, char **words) {
  for (yydebug = 1; (next = *++words);) yyparse();
}
