<collection xmlns="http://www.loc.gov/MARC21/slim">
  <record>
    <controlfield tag="001">0041</controlfield>
    <controlfield tag="008">990101s1925    xxunnn</controlfield>
    <datafield tag="245"><subfield code="a">The quay :</subfield><subfield code="h">[graphic]</subfield><subfield code="b">noon /</subfield><subfield code="c">A. Quill.</subfield></datafield>
    <datafield tag="520"><subfield code="a">Porters rest outside a café</subfield></datafield>
    <datafield tag="650"><subfield code="a">Porters</subfield><subfield code="z">Hull.</subfield></datafield>
    <datafield tag="856"><subfield code="u">https://example.org/record/1</subfield></datafield>
    <datafield tag="856"><subfield code="u">https://example.org/1.jpg</subfield></datafield>
  </record>
</collection>
