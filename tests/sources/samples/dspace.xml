<dublin_core schema="dc">
  <dcvalue element="title" qualifier="none">The quay</dcvalue>
  <dcvalue element="description" qualifier="provenance">Submitted by the night desk</dcvalue>
  <dcvalue element="description" qualifier="abstract">Porters rest outside a café</dcvalue>
  <dcvalue element="date" qualifier="accessioned">2020-01-01</dcvalue>
  <dcvalue element="date" qualifier="issued">1925</dcvalue>
  <dcvalue element="identifier" qualifier="uri">https://example.org/handle/1</dcvalue>
</dublin_core>
