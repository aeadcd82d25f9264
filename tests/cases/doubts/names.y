/* Declarations in which a `typedef` makes a name into a type. */
%token TYPEDEF INT NAME TYPE_NAME
%%
unit: declaration | unit declaration ;
declaration: TYPEDEF type NAME ';' { add_type($3); }
           | type NAME ';'
           ;
type: INT | TYPE_NAME ;
