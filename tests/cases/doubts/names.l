%%
typedef     return TYPEDEF;
int         return INT;
[a-z]+      return is_type(yytext) ? TYPE_NAME : NAME;
;           return ';';
"#include"  yypush_buffer_state(open_next());
[ \t\n]     ;
