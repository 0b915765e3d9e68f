// This pixel's centre, in the picture.
in vec2 position;

out vec4 color;

void main() {
  color = shade(ivec2(position));
}
